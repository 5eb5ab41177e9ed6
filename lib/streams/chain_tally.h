// SPDX-License-Identifier: GPL-3.0-or-later
// Whose were the chains that could not be opened? A stream numbers its chains, through its repeats
// too, so it tells how many of them are missing at a place. It reports those itself, or its repair
// or its repeats make up for them. Any others belonged to a stream of which nothing else is known.
#pragma once

#include "streams/file_label.h"

#include <algorithm>
#include <deque>
#include <utility>

namespace gr::shaping {

class chain_tally
{
public:
    void note_unopened(uint64_t count) { d_unopened += count; }

    // Both return how many of the chains since the last opened one no stream misses.
    uint64_t note_opened(const chain_header& next)
    {
        const auto known = std::find_if(d_latest.begin(), d_latest.end(), [&](const auto& header) {
            return header.stream == next.stream;
        });
        const bool goes_on = known != d_latest.end() && next.number > known->number;
        const uint64_t before = goes_on ? next.number - known->number - 1 : next.number;
        const uint64_t after = goes_on && known == d_latest.begin() ? 0 : still_due();
        if (known != d_latest.end())
            d_latest.erase(known);
        d_latest.push_front(next);
        d_latest.resize(std::min(d_latest.size(), most_streams));
        return beyond(before + after);
    }

    uint64_t finish()
    {
        const uint64_t strays = beyond(still_due());
        d_latest.clear();
        return strays;
    }

private:
    static constexpr size_t most_streams = 256;

    // After the latest chain, of its stream.
    uint64_t still_due() const
    {
        if (d_latest.empty())
            return 0;
        const chain_header& last = d_latest.front();
        // The labels tell which of the files that are sent together are missing.
        const bool has_label_due = last.has(file_label::flag) && !file_label::is_in(last);
        if (!last.may_be_last() || last.has(chain_header::repeats) || has_label_due)
            return UINT32_MAX;
        return last.data_chains + last.repair_chains - last.index - 1;
    }

    uint64_t beyond(uint64_t missed)
    {
        return std::max(std::exchange(d_unopened, 0), missed) - missed;
    }

    std::deque<chain_header> d_latest; // of each stream; the latest first
    uint64_t d_unopened = 0;
};

} // namespace gr::shaping
