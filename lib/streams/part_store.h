// SPDX-License-Identifier: GPL-3.0-or-later
// What has arrived of the chains of a part that has repair, in any order and however often.
//
// The erasure code works byte by byte, so chains need not arrive whole. It is enough that each
// place has arrived in as many chains as there are chains of data.
#pragma once

#include "framing/chain_header.h"
#include "streams/byte_ranges.h"
#include "streams/erasure_code.h"

namespace gr::shaping {

class part_store
{
public:
    explicit part_store(const chain_header& part);

    void add(size_t chain, size_t start, const uint8_t* data, size_t length);

    // The most that it may come to hold.
    size_t bytes() const { return d_share * d_chains.size(); }

    bool can_repair() const;

    // The payload of the part, with its padding.
    std::vector<uint8_t> repaired() const;

    // For a part that cannot be repaired whole: adds the slices that can be.
    void repair_some();

    // The length of each slice of data that has arrived, by its offset in the part.
    const std::map<size_t, size_t>& slices() const { return d_slices; }
    const uint8_t* at(size_t offset) const { return &d_chains[offset / d_share][offset % d_share]; }

private:
    // Places at which the same chains have arrived.
    struct stretch {
        size_t start;
        size_t end;
        std::vector<bool> arrived;
    };

    // Those at which enough chains have arrived.
    std::vector<stretch> stretches() const;

    // What each chain of data has there.
    payloads rebuilt(const stretch& at) const;

    size_t d_share;
    size_t d_data_chains;
    payloads d_chains;
    std::vector<byte_ranges> d_arrived;
    std::map<size_t, size_t> d_slices;
};

} // namespace gr::shaping
