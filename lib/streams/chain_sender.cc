// SPDX-License-Identifier: GPL-3.0-or-later
#include "streams/chain_sender.h"

#include "common/bits.h"
#include "common/crc.h"
#include "common/random.h"
#include "common/require.h"
#include "streams/erasure_code.h"
#include "streams/file_label.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <utility>

namespace gr::shaping {
namespace {

// At the usual rates, a quarter of this lasts twice as long as an outage of 5 s.
size_t repaired_bytes(const chain_layout& layout, double repair)
{
    constexpr double binary = 1 << 20;
    const mode& frames = *layout.plain.mode();
    const double bits_per_symbol =
        static_cast<double>(frames.capacity()) / static_cast<double>(frames.symbols());
    const double wanted = layout.plain_bits > 1 ? binary * std::ceil(2 * bits_per_symbol) : binary;
    // The longest part is twice this, and has up to two chains more for repair than its share.
    return static_cast<size_t>(std::min(wanted, chain_header::max_part_bytes / (2.5 + 2 * repair)));
}

// Receivers drop a PDU that they have heard before, so a sender that starts again with the same
// message needs a new identity.
uint64_t identity_of(const uint8_t* payload, size_t size, uint8_t flags)
{
    if ((flags & chain_header::pdu) != 0) {
        std::random_device source;
        return std::uniform_int_distribution<uint64_t>()(source);
    }
    uint64_t hash = size;
    for (size_t i = 0; i < size; i += 256)
        hash = random_bits(hash, checksum(payload + i, std::min<size_t>(size - i, 256)))();
    return hash;
}

constexpr size_t most_chains = UINT8_MAX;
// Shorter chains would be mostly preamble.
constexpr size_t least_share = 512;

} // namespace

chain_sender::chain_sender(chain_format::sptr format, double repair) : d_repair(repair)
{
    require(repair == 0 || (repair >= 0.01 && repair <= 2), "repair is ", repair,
            "; it must be 0, or from 0.01 to 2");
    require(repair == 0 || format->version() > 1, "repair needs version 2 of the link");
    set_format(std::move(format));
}

void chain_sender::set_format(chain_format::sptr format)
{
    d_format = std::move(format);
    d_usual_bytes = d_format->chain_bytes();
    if (d_repair > 0) {
        const auto chains = static_cast<size_t>((most_chains - 2) / (2 + 2 * d_repair));
        d_usual_bytes = std::min<uint64_t>(uint64_t{chains} * d_usual_bytes,
                                           repaired_bytes(d_format->layout(), d_repair));
    }
}

void chain_sender::name_stream(std::optional<uint64_t> name, bool repeats)
{
    d_name = name;
    d_repeats = repeats;
    d_is_labelled = false;
}

void chain_sender::label_stream(std::vector<uint8_t> label, bool is_last_file)
{
    d_label = std::move(label);
    d_is_labelled = d_format->version() > 1;
    d_is_last_file = is_last_file;
}

// An outage shorter than a chain can hit two. So there are at least two for repair, and as many
// with data as keep the share.
void chain_sender::divide(size_t size)
{
    d_header.data_chains = 1;
    d_header.repair_chains = 0;
    if (d_repair == 0)
        return;
    const auto for_repair = [&](size_t chains) {
        return static_cast<size_t>(std::ceil(d_repair * static_cast<double>(chains) - 1e-9));
    };
    const size_t fewest = std::max<size_t>(divide_up(size, d_format->chain_bytes()), 1);
    const size_t wanted = std::max<size_t>(for_repair(fewest), 2);
    size_t chains = fewest;
    while (for_repair(chains + 1) <= wanted && (chains + 1) * least_share <= size &&
           chains + wanted < most_chains)
        ++chains;
    d_header.data_chains = size > 0 ? divide_up(size, divide_up(size, chains)) : 1;
    d_header.repair_chains = for_repair(chains);
}

void chain_sender::begin_part(const uint8_t* payload, size_t size, uint8_t flags)
{
    if (d_in_stream) {
        d_header.offset += d_header.length;
        d_header.crc_before = d_header.crc_after;
    } else {
        const bool is_repeat = d_header.has(chain_header::repeats) && d_name == d_header.stream;
        const uint32_t number = is_repeat || d_batch_goes_on ? d_header.number : 0;
        d_batch_goes_on = d_is_labelled && !d_is_last_file;
        d_label_leads = d_is_labelled;
        d_header = {static_cast<uint8_t>(d_format->version())};
        d_header.number = number;
        d_header.stream = d_name ? *d_name : identity_of(payload, size, flags);
    }
    d_header.flags = flags | (d_is_labelled ? file_label::flag : 0);
    if (d_name && d_format->version() > 1)
        d_header.flags |= chain_header::named | (d_repeats ? chain_header::repeats : 0);
    d_header.length = size;
    d_header.crc_after =
        size > 0 ? checksum(payload, size, d_header.crc_before) : d_header.crc_before;
    divide(size);
    d_chains_left = d_header.data_chains + d_header.repair_chains;
    d_part.assign(payload, payload + size);
    d_part.resize(d_header.share() * d_header.data_chains);
    d_in_stream = !d_header.has(chain_header::stream_end);
    d_label_trails = d_is_labelled && !d_in_stream;
    if (!d_in_stream)
        name_stream({}, false);
}

chain_contents chain_sender::next_contents()
{
    chain_contents out = d_label_leads || d_chains_left == 0 ? next_label() : next_share();
    const chain_shape shape = d_format->layout().shape_for(out.payload.size());
    out.header.blocks = shape.blocks;
    out.header.tail = shape.tail;
    out.header.number = d_header.number++;
    return out;
}

chain_contents chain_sender::next_share()
{
    chain_header& header = d_header;
    header.index = header.data_chains + header.repair_chains - d_chains_left--;
    if (header.index >= header.data_chains)
        return {header,
                repair_payload(d_part.data(), header.data_chains, header.share(), header.index)};
    const uint8_t* const first = d_part.data() + header.index * header.share();
    return {header, {first, first + header.payload_bytes()}};
}

chain_contents chain_sender::next_label()
{
    const bool leads = std::exchange(d_label_leads, false);
    d_label_trails &= leads;
    chain_header header;
    header.flags = chain_header::stream_end | chain_header::named | file_label::flag |
                   (leads || d_batch_goes_on ? chain_header::repeats : 0);
    header.length = d_label.size();
    header.offset = file_label::offset;
    header.stream = d_header.stream;
    header.crc_after = checksum(d_label.data(), d_label.size());
    return {header, d_label};
}

chain chain_sender::next()
{
    const chain_contents contents = next_contents();
    return {d_format->layout(), contents.header, contents.payload.data()};
}

chain chain_sender::send(const uint8_t* payload, size_t size, uint8_t flags)
{
    begin_part(payload, size, flags);
    return next();
}

} // namespace gr::shaping
