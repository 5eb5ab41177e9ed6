// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/header_guesses.h"

namespace gr::shaping {
namespace {

constexpr uint64_t most_missed_chains = 8;

// The high bits that all numbers from `first` to `last` share.
uint64_t common_bits(uint64_t first, uint64_t last)
{
    uint64_t mask = UINT64_MAX;
    while (((first ^ last) & mask) != 0)
        mask <<= 1;
    return mask;
}

} // namespace

std::vector<header_guess> guesses_after(const chain_header& last, const chain_sizes& sizes)
{
    const bool ends_part = last.index + 1 >= last.data_chains + last.repair_chains;
    if (last.version == 1 || (ends_part && last.has(chain_header::stream_end)))
        return {};

    const std::vector<uint8_t> ones(chain_header::size_of(last.version), UINT8_MAX);
    header_guess next{last, chain_header::parse(ones.data())};
    ++next.header.number;
    ++next.header.index;
    if (ends_part) {
        next.header.index = 0;
        next.header.offset = last.end();
        next.header.crc_before = last.crc_after;
        next.mask.crc_after = 0;
    }
    const chain_shape shape = sizes.shape_for(next.header.payload_bytes());
    next.header.blocks = shape.blocks;
    next.header.tail = shape.tail;

    // As the last part of a stream is.
    header_guess resized = next;
    resized.mask.flags = chain_header::named | chain_header::repeats;
    resized.mask.length = common_bits(0, last.length);
    resized.mask.blocks = common_bits(0, shape.blocks);
    resized.mask.tail = 0;
    if (last.repair_chains > 0)
        resized.mask.data_chains = resized.mask.repair_chains = 0;

    header_guess later = next;
    later.mask.number = common_bits(next.header.number, next.header.number + most_missed_chains);
    if (last.repair_chains > 0)
        later.mask.index = 0;
    if (ends_part) {
        later.mask.offset = common_bits(last.end(), last.end() + most_missed_chains * last.length);
        later.mask.crc_before = 0;
    }
    if (!ends_part)
        return {next, later};
    return {next, resized, later};
}

} // namespace gr::shaping
