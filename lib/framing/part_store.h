// SPDX-License-Identifier: GPL-3.0-or-later
// What has arrived of the chains of a part that has repair.
#pragma once

#include "framing/chain_header.h"
#include "framing/erasure_code.h"

#include <algorithm>
#include <map>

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
        payload.resize(start);
        payload.insert(payload.end(), data, data + length);
        if (chain.index < d_data_chains && length > 0)
            d_slices[chain.index * d_share + start] = length;
        if ((d_arrived[chain.index] += length) == chain.payload_bytes()) {
            d_whole[chain.index] = true;
            payload.resize(d_share);
        }
    }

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
    std::vector<size_t> d_arrived;
    std::vector<bool> d_whole;
    std::map<size_t, size_t> d_slices;
};

} // namespace gr::shaping
