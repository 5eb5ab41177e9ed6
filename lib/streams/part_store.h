// SPDX-License-Identifier: GPL-3.0-or-later
// What has arrived of the chains of a part that has repair, in any order and however often.
#pragma once

#include "framing/chain_header.h"
#include "streams/byte_ranges.h"
#include "streams/erasure_code.h"

namespace gr::shaping {

class part_store
{
public:
    explicit part_store(const chain_header& part)
        : d_share(part.share()), d_data_chains(part.data_chains),
          d_chains(part.data_chains + part.repair_chains), d_arrived(d_chains.size()),
          d_whole(d_chains.size())
    {
    }

    void add(const chain_header& chain, size_t start, const uint8_t* data, size_t length)
    {
        std::vector<uint8_t>& payload = d_chains[chain.index];
        payload.resize(std::max(payload.size(), start + length));
        std::copy_n(data, length, payload.begin() + start);
        if (chain.index < d_data_chains && length > 0)
            d_slices[chain.index * d_share + start] = length;
        d_arrived[chain.index].add(start, start + length);
        if (d_arrived[chain.index].whole_up_to() == chain.payload_bytes()) {
            d_whole[chain.index] = true;
            payload.resize(d_share);
        }
    }

    // The most that it may come to hold.
    size_t bytes() const { return d_share * d_chains.size(); }

    bool can_repair() const
    {
        return static_cast<size_t>(std::count(d_whole.begin(), d_whole.end(), true)) >=
               d_data_chains;
    }

    // The payload of the part, with its padding.
    std::vector<uint8_t> repaired() const
    {
        payloads chains = d_chains;
        rebuild(chains, d_whole, d_data_chains, d_share);
        std::vector<uint8_t> all;
        for (size_t i = 0; i < d_data_chains; ++i)
            all.insert(all.end(), chains[i].begin(), chains[i].end());
        return all;
    }

    // The length of each slice of data that has arrived, by its offset in the part.
    const std::map<size_t, size_t>& slices() const { return d_slices; }
    const uint8_t* at(size_t offset) const { return &d_chains[offset / d_share][offset % d_share]; }

private:
    size_t d_share;
    size_t d_data_chains;
    payloads d_chains;
    std::vector<byte_ranges> d_arrived;
    std::vector<bool> d_whole;
    std::map<size_t, size_t> d_slices;
};

} // namespace gr::shaping
