// SPDX-License-Identifier: GPL-3.0-or-later
#include "matching/prefix_code.h"

#include "matching/ghc.h"

#include <algorithm>

namespace gr::shaping {
namespace {

constexpr unsigned table_symbols = 21;

} // namespace

prefix_code::prefix_code(std::vector<int> lengths, unsigned block_length)
    : d_lengths(std::move(lengths)), d_block_length(block_length),
      d_group(std::max(1U, index_bits / block_length) * block_length),
      d_words(canonical_words(d_lengths)), d_order(canonical_order(d_lengths)),
      d_count(d_lengths[d_order.back()] + 1)
{
    for (const uint32_t block : d_order)
        ++d_count[d_lengths[block]];
    fill_match_table();
    fill_dematch_table();
}

// At each depth of a canonical tree the leaves come first, so the place among the nodes of that
// depth is all the state there is, however long the word.
bool prefix_code::match_word(const uint8_t* bits, size_t count, size_t& position,
                             uint32_t& block) const
{
    size_t node = 0;
    size_t shorter_words = 0;
    for (size_t length = 1; position + length <= count; ++length) {
        node = 2 * node + bit_at(bits, position + length - 1);
        if (node < d_count[length]) {
            block = d_order[shorter_words + node];
            position += length;
            return true;
        }
        node -= d_count[length];
        shorter_words += d_count[length];
    }
    return false;
}

void prefix_code::fill_match_table()
{
    auto bits = packed_buffer(index_bits);
    for (uint32_t index = 0; index < 1U << index_bits; ++index) {
        bit_writer(bits.data()).put(index, index_bits);
        size_t used = 0;
        uint32_t symbols = 0;
        uint32_t count = 0;
        for (uint32_t block = 0; count + d_block_length <= table_symbols &&
                                 match_word(bits.data(), index_bits, used, block);) {
            count += d_block_length;
            symbols |= block << (32 - count);
        }
        d_match.push_back(symbols | count << 6 | used);
    }
}

void prefix_code::fill_dematch_table()
{
    for (uint32_t index = 0; index < 1U << d_group; ++index) {
        std::string words;
        bool exists = true;
        for (unsigned end = d_block_length; end <= d_group; end += d_block_length) {
            const std::string& word = d_words[(index >> (d_group - end)) % d_words.size()];
            exists = exists && !word.empty();
            words += word;
        }
        d_dematch.push_back(exists && words.size() <= bit_writer::max_bits
                                ? std::stoull(words, nullptr, 2) << (64 - words.size()) |
                                      words.size()
                                : 0);
    }
}

prefix_code::progress prefix_code::match(const uint8_t* bits, size_t count, bit_writer& symbols,
                                         size_t max_symbols) const
{
    constexpr unsigned steps = 4; // look-ups that one peek feeds
    const uint32_t* const table = d_match.data();
    bit_writer out = symbols; // stays in registers
    size_t position = 0;
    while (out.size() + d_block_length <= max_symbols) {
        if (position + steps * index_bits <= count &&
            out.size() + steps * table_symbols <= max_symbols) {
            uint64_t window = peek_bits(bits, position);
            uint32_t entry = 0;
            for (unsigned step = 0; step < steps; ++step) {
                entry = table[window >> (64 - index_bits)];
                window <<= entry % 64;
                position += entry % 64;
                out.put_top(uint64_t{entry >> 11} << 43, entry >> 6 & 31);
            }
            if (entry != 0)
                continue;
        }
        uint32_t block = 0;
        if (!match_word(bits, count, position, block))
            break;
        out.put(block, d_block_length);
    }
    symbols = out;
    return {position, out.size()};
}

prefix_code::progress prefix_code::dematch(const uint8_t* symbols, size_t count,
                                           uint8_t* bits) const
{
    const uint64_t* const table = d_dematch.data();
    const unsigned group = d_group;
    bit_writer out(bits);
    size_t position = 0;
    while (position + d_block_length <= count) {
        const uint64_t window = peek_bits(symbols, position);
        const uint64_t entry = table[window >> (64 - group)];
        if (entry != 0 && position + group <= count) {
            out.put_top(entry & ~uint64_t{0xff}, entry & 0xff);
            position += group;
            continue;
        }
        const std::string& word = d_words[window >> (64 - d_block_length)];
        if (word.empty())
            break;
        for (const char bit : word)
            out.put(bit - '0', 1);
        position += d_block_length;
    }
    return {out.size(), position};
}

} // namespace gr::shaping
