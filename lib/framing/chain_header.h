// SPDX-License-Identifier: GPL-3.0-or-later
// The first bytes of an ur-block.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace gr::shaping {

struct chain_header {
    static constexpr size_t size = 20;
    static constexpr uint8_t current_version = 1;

    enum flag : uint8_t {
        stream_end = 1, // nothing follows
        pdu = 2,        // the payload is part of a PDU,
        pdu_start = 4,  // its first part
        pdu_end = 8,    // or its last
    };

    uint8_t version = current_version;
    uint8_t flags = 0;
    uint16_t blocks = 0;
    uint32_t number = 0;
    uint32_t length = 0; // payload bytes
    uint64_t offset = 0; // payload bytes in all earlier chains

    bool has(flag which) const { return (flags & which) != 0; }

    std::array<uint8_t, size> bytes() const;
    static chain_header parse(const uint8_t* bytes);

    // Ties a block to this chain and to its place in it.
    uint64_t block_key(size_t block) const;
};

} // namespace gr::shaping
