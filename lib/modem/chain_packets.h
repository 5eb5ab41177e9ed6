// SPDX-License-Identifier: GPL-3.0-or-later
// One chain of a stream in a packet. docs/packets.md is the specification.
#pragma once

#include "framing/chain_listener.h"
#include "modem/packet/packet.h"

namespace gr::shaping {

struct chain_packet {
    packet_header header;
    std::vector<uint8_t> bytes; // of all words
};

// Makes the packets that stand in for a link's bursts.
class chain_packer
{
public:
    // Longer payloads gain little from a packet, and leave on the link that was asked for.
    static constexpr size_t most_payload_bytes = 8192;

    explicit chain_packer(qam_format::sptr link);

    // Nothing if the chain had better be a burst.
    std::optional<chain_packet> pack(chain_header header, const uint8_t* payload) const;

private:
    qam_format::sptr d_link;
    double d_peak_limit_db;
    double d_snr_db;
};

// Unchecked. Nothing if the packet is of another kind, or its first word is lost or too short.
std::optional<chain_header> chain_header_in(const received_packet& packet);

// Each word is a block of the chain. A packet of another kind is passed over.
void open_packet(const received_packet& packet, chain_listener& listener);

// For a tag: the header, a byte for each word that is 1 if it is good, and the words.
std::vector<uint8_t> flattened(const received_packet& packet);
std::optional<received_packet> unflattened(const std::vector<uint8_t>& bytes);

} // namespace gr::shaping
