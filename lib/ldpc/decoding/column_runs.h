// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ldpc/code_structure.h"

namespace gr::shaping {

struct column_run {
    size_t first;
    size_t count;
    bool lone; // each is in one check only
};

// The sent columns. Lone bits that are scattered do not count.
inline std::vector<column_run> column_runs(const code_structure& code)
{
    constexpr size_t shortest = 8;
    const std::vector<uint32_t> degree = code.column_degrees();
    std::vector<column_run> runs;
    for (size_t first = 0, end = 0; first < code.matrix.sent(); first = end) {
        while (end < code.matrix.sent() && (degree[end] == 1) == (degree[first] == 1))
            ++end;
        const bool lone = degree[first] == 1 && end - first >= shortest;
        if (runs.empty() || runs.back().lone != lone)
            runs.push_back({first, 0, lone});
        runs.back().count += end - first;
    }
    return runs;
}

} // namespace gr::shaping
