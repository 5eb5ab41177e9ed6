// SPDX-License-Identifier: GPL-3.0-or-later
// Streams in chains whose headers are made by hand, as docs/chain-format.md says.
#pragma once

#include "streams/byte_ranges.h"
#include "streams/stream_assembler.h"
#include "testing/frames.h"

#include <boost/crc.hpp>

namespace gr::shaping::testing {

inline std::vector<byte_range> missing_ranges(const std::vector<bool>& arrived, size_t start,
                                              size_t end)
{
    std::vector<byte_range> ranges;
    for (size_t i = start; i < end; ++i) {
        if (arrived[i])
            continue;
        if (i == start || arrived[i - 1])
            ranges.emplace_back(i, 0);
        ++ranges.back().second;
    }
    return ranges;
}

struct made_chain {
    static constexpr size_t block_bytes = 10;

    // The blocks from `good_blocks` on fail.
    void send_to(stream_assembler& assembler, size_t good_blocks = SIZE_MAX) const
    {
        assembler.begin_chain(header);
        for (size_t block = 0; block < header.blocks; ++block) {
            decode_result decoding;
            decoding.success = block < good_blocks;
            const size_t start = block * block_bytes;
            assembler.add_block(decoding, block, start,
                                std::min(block_bytes, payload.size() - start),
                                decoding.success ? &payload[start] : nullptr);
        }
        assembler.end_chain();
    }

    chain_header header;
    bytes payload;
};

// Parts of one chain, with three blocks.
inline std::vector<made_chain> chains_of(const bytes& data, uint64_t stream, uint8_t flags = 0,
                                         uint32_t first_number = 0)
{
    std::vector<made_chain> chains;
    boost::crc_32_type crc;
    for (size_t offset = 0; offset < data.size(); offset += chains.back().payload.size()) {
        chain_header header;
        header.length = std::min(3 * made_chain::block_bytes, data.size() - offset);
        header.blocks = (header.length - 1) / made_chain::block_bytes + 1;
        header.number = first_number + chains.size();
        header.offset = offset;
        header.stream = stream;
        header.flags = flags | (header.end() == data.size() ? chain_header::stream_end : 0);
        header.crc_before = crc.checksum();
        crc.process_bytes(&data[offset], header.length);
        header.crc_after = crc.checksum();
        chains.push_back({header, {&data[offset], &data[offset] + header.length}});
    }
    return chains;
}

} // namespace gr::shaping::testing
