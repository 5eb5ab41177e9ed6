// SPDX-License-Identifier: GPL-3.0-or-later
// The first bytes of a chain. docs/chain-format.md is the specification.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::shaping {

// A stream is cut into parts. Without repair, and in version 1, a part is one chain.
struct chain_header {
    static constexpr uint8_t current_version = 2;
    static constexpr size_t size_of(int version) { return version == 1 ? 20 : 40; }

    // With its repair chains, which a receiver holds at once.
    static constexpr size_t max_part_bytes = 1 << 25;

    enum flag : uint8_t {
        stream_end = 1, // nothing follows
        pdu = 2,        // the part holds PDUs,
        pdu_start = 4,  // and starts with one
        pdu_end = 8,    // or ends with one
        named = 16,     // no other stream has this identity, whatever its start
        repeats = 32,   // the stream will be sent again
    };

    uint8_t version = current_version;
    uint8_t flags = 0;
    uint16_t blocks = 0;
    uint32_t number = 0;
    uint32_t length = 0; // of the part
    uint64_t offset = 0; // bytes in all earlier parts

    // From version 2 on.
    uint64_t stream = 0;
    uint32_t crc_before = 0; // of the stream up to this part
    uint32_t crc_after = 0;  // and with it
    uint8_t tail = 0;
    uint8_t data_chains = 1;
    uint8_t repair_chains = 0;
    uint8_t index = 0; // of this chain in its part

    bool has(flag which) const { return (flags & which) != 0; }

    // The payload of all chains of the part but the last one with data, and that of this one.
    size_t share() const { return (uint64_t{length} + data_chains - 1) / data_chains; }
    size_t payload_bytes() const
    {
        return index + 1 == data_chains ? length - index * share() : share();
    }

    uint64_t end() const { return offset + length; }

    // Nothing is missing if no part follows.
    bool may_be_last() const { return has(stream_end) || has(pdu_end); }

    bool is_in_part_of(const chain_header& other) const;

    std::vector<uint8_t> bytes() const;

    // Reads size_of() the version in the first byte.
    static chain_header parse(const uint8_t* bytes);

    // Ties a block to this chain and to its place in it.
    uint64_t block_key(size_t block) const;
};

} // namespace gr::shaping
