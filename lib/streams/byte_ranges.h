// SPDX-License-Identifier: GPL-3.0-or-later
// Which bytes have arrived.
#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <vector>

namespace gr::shaping {

// Offset and length. The length is -1 where the end of a stream is missing.
using byte_range = std::pair<uint64_t, int64_t>;

class byte_ranges
{
public:
    // Beyond that, too much is called missing, and never too little.
    static constexpr size_t most = 1 << 20;

    void add(uint64_t start, uint64_t end)
    {
        if (start >= end)
            return;
        auto next = d_starts.lower_bound(start);
        for (; next != d_starts.end() && next->second <= end; next = d_starts.erase(next)) {
            start = std::min(start, next->second);
            end = std::max(end, next->first);
        }
        d_starts.emplace_hint(next, end, start);
        if (d_starts.size() > most)
            d_starts.erase(std::prev(d_starts.end(), 2));
    }

    std::vector<byte_range> gaps(uint64_t start, uint64_t end) const
    {
        std::vector<byte_range> found;
        for (auto next = d_starts.upper_bound(start); start < end; start = next++->first) {
            const uint64_t stop = next == d_starts.end() ? end : std::min(next->second, end);
            if (stop > start)
                found.emplace_back(start, stop - start);
            if (next == d_starts.end())
                break;
        }
        return found;
    }

    uint64_t whole_up_to() const
    {
        return !d_starts.empty() && d_starts.begin()->second == 0 ? d_starts.begin()->first : 0;
    }

private:
    std::map<uint64_t, uint64_t> d_starts; // of the ranges, by their ends
};

} // namespace gr::shaping
