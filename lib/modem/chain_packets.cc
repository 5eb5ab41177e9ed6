// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/chain_packets.h"

#include "common/require.h"
#include "framing/chain_layout.h"
#include "link/packet_choice.h"
#include "modem/burst/burst_level.h"

#include <cmath>

namespace gr::shaping {
namespace {

constexpr size_t header_bytes = chain_header::size_of(chain_header::current_version);

size_t burst_chips_for(const chain_layout& layout, size_t payload_bytes)
{
    const size_t symbols = layout.symbols_of(layout.shape_for(payload_bytes));
    return waveform::overhead_chips + waveform::qam_segments(symbols) * waveform::segment_chips;
}

std::string problem_with(const chain_header& header, const packet_header& packet,
                         const chain_listener& listener)
{
    if (header.version != chain_header::current_version)
        return join_text("a packet holds a chain of version ", +header.version,
                         "; this release reads version ", +chain_header::current_version);
    if (std::string problem = listener.problem_with(header); !problem.empty())
        return problem;
    if (divide_up(header_bytes + header.payload_bytes(), packet.words) != packet.word_bytes)
        return join_text("a chain announces ", header.payload_bytes(),
                         " bytes, which does not fit its packet");
    return {};
}

} // namespace

chain_packer::chain_packer(qam_format::sptr link)
    : d_link(std::move(link)), d_peak_limit_db(peak_limit_db_of(*d_link)),
      d_snr_db(least_link_snr_db(d_link->rate(), unreached_peak_limit_db() - d_peak_limit_db))
{
}

std::optional<chain_packet> chain_packer::pack(chain_header header, const uint8_t* payload) const
{
    const size_t size = header.payload_bytes();
    if (size > most_payload_bytes || size >= d_link->chain_bytes())
        return {};
    const auto shape = choose_packet(header_bytes + size, d_snr_db, d_peak_limit_db);
    if (!shape)
        return {};
    const packet_header outer{packet_header::chain, static_cast<uint8_t>(shape->mode),
                              static_cast<uint8_t>(shape->words),
                              static_cast<uint16_t>(shape->word_bytes),
                              static_cast<uint8_t>(std::lround(10 * shape->peak_limit_db))};
    if (!outer.problem().empty() || outer.chips() >= burst_chips_for(d_link->layout(), size))
        return {};
    header.blocks = header.tail = 0;
    std::vector<uint8_t> bytes = header.bytes();
    bytes.insert(bytes.end(), payload, payload + size);
    bytes.resize(shape->words * shape->word_bytes);
    return chain_packet{outer, std::move(bytes)};
}

std::optional<chain_header> chain_header_in(const received_packet& packet)
{
    if (packet.header.kind != packet_header::chain || !packet.is_good[0] ||
        packet.header.word_bytes < header_bytes)
        return {};
    return chain_header::parse(packet.bytes.data());
}

void open_packet(const received_packet& packet, chain_listener& listener)
{
    if (packet.header.kind != packet_header::chain)
        return;
    const std::optional<chain_header> header = chain_header_in(packet);
    const std::string problem = header              ? problem_with(*header, packet.header, listener)
                                : packet.is_good[0] ? "a packet is too short for a chain's header"
                                                    : "";
    if (!header || !problem.empty()) {
        listener.chain_failed({}, problem);
        return;
    }
    listener.begin_chain(*header);
    const size_t size = packet.header.word_bytes;
    const size_t all = header_bytes + header->payload_bytes();
    for (size_t word = 0; word < packet.header.words; ++word) {
        const size_t first = std::clamp(word * size, header_bytes, all);
        decode_result decoding;
        decoding.success = packet.is_good[word];
        listener.add_block(decoding, word, first - header_bytes,
                           std::min((word + 1) * size, all) - first,
                           decoding.success ? packet.bytes.data() + first : nullptr);
    }
    listener.end_chain();
}

std::vector<uint8_t> flattened(const received_packet& packet)
{
    const auto header = packet.header.bytes();
    std::vector<uint8_t> bytes(header.size() + packet.is_good.size() + packet.bytes.size());
    auto next = std::copy(header.begin(), header.end(), bytes.begin());
    next = std::copy(packet.is_good.begin(), packet.is_good.end(), next);
    std::copy(packet.bytes.begin(), packet.bytes.end(), next);
    return bytes;
}

std::optional<received_packet> unflattened(const std::vector<uint8_t>& bytes)
{
    const auto header =
        bytes.size() >= packet_header::size ? packet_header::parse(bytes.data()) : std::nullopt;
    if (!header || !header->problem().empty() ||
        bytes.size() != packet_header::size + header->words * (size_t{1} + header->word_bytes))
        return {};
    const auto marks = bytes.begin() + packet_header::size;
    const auto words = marks + header->words;
    received_packet packet;
    packet.header = *header;
    packet.is_good.assign(marks, words);
    packet.bytes.assign(words, bytes.end());
    return packet;
}

} // namespace gr::shaping
