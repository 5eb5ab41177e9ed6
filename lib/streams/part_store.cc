// SPDX-License-Identifier: GPL-3.0-or-later
#include "streams/part_store.h"

namespace gr::shaping {

part_store::part_store(const chain_header& part)
    : d_share(part.share()), d_data_chains(part.data_chains),
      d_chains(part.data_chains + part.repair_chains), d_arrived(d_chains.size())
{
    const size_t padding = std::min(d_share * d_data_chains - part.length, d_share);
    d_arrived[d_data_chains - 1].add(d_share - padding, d_share);
}

void part_store::add(size_t chain, size_t start, const uint8_t* data, size_t length)
{
    std::vector<uint8_t>& payload = d_chains[chain];
    payload.resize(std::max(payload.size(), start + length));
    std::copy_n(data, length, payload.begin() + start);
    if (chain < d_data_chains && length > 0)
        d_slices[chain * d_share + start] = length;
    d_arrived[chain].add(start, start + length);
}

std::vector<part_store::stretch> part_store::stretches() const
{
    const auto is_enough = [this](const std::vector<bool>& arrived) {
        return static_cast<size_t>(std::count(arrived.begin(), arrived.end(), true)) >=
               d_data_chains;
    };
    std::vector<bool> arrived;
    for (const byte_ranges& chain : d_arrived)
        arrived.push_back(chain.whole_up_to() >= d_share);
    if (is_enough(arrived))
        return {{0, d_share, arrived}};

    std::map<size_t, std::vector<size_t>> changes{{d_share, {}}}; // the chains, by place
    for (size_t chain = 0; chain < d_arrived.size(); ++chain) {
        for (const auto& [start, length] : d_arrived[chain].gaps(0, d_share)) {
            changes[start].push_back(chain);
            changes[start + length].push_back(chain);
        }
    }
    // Each stretch inverts a matrix. This limits that work to about two seconds.
    constexpr size_t most_work = size_t{1} << 30;
    if (changes.size() >
        most_work / std::max<size_t>(d_data_chains * d_data_chains * d_data_chains, 1 << 14))
        return {};

    std::vector<stretch> found;
    arrived.assign(arrived.size(), true);
    size_t start = 0;
    for (const auto& [place, chains] : changes) {
        if (place > start && is_enough(arrived))
            found.push_back({start, place, arrived});
        for (const size_t chain : chains)
            arrived[chain].flip();
        start = place;
    }
    return found;
}

payloads part_store::rebuilt(const stretch& at) const
{
    payloads pieces;
    for (const std::vector<uint8_t>& chain : d_chains) {
        pieces.emplace_back(chain.begin() + std::min(at.start, chain.size()),
                            chain.begin() + std::min(at.end, chain.size()));
        pieces.back().resize(at.end - at.start);
    }
    rebuild(pieces, at.arrived, d_data_chains, at.end - at.start);
    return pieces;
}

bool part_store::can_repair() const
{
    size_t covered = 0;
    for (const stretch& at : stretches())
        covered += at.end - at.start;
    return covered == d_share;
}

std::vector<uint8_t> part_store::repaired() const
{
    std::vector<uint8_t> all(d_data_chains * d_share);
    for (const stretch& at : stretches()) {
        const payloads pieces = rebuilt(at);
        for (size_t i = 0; i < d_data_chains; ++i)
            std::copy(pieces[i].begin(), pieces[i].end(), all.begin() + i * d_share + at.start);
    }
    return all;
}

void part_store::repair_some()
{
    for (const stretch& at : stretches()) {
        const payloads pieces = rebuilt(at);
        for (size_t i = 0; i < d_data_chains; ++i)
            if (!at.arrived[i])
                add(i, at.start, pieces[i].data(), pieces[i].size());
    }
}

} // namespace gr::shaping
