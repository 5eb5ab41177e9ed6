// SPDX-License-Identifier: GPL-3.0-or-later
// A parity-check matrix as its owner lists it, before any column is chosen to carry data.
#pragma once

#include "common/require.h"

#include <cstdint>
#include <vector>

namespace gr::shaping {

struct listed_matrix {
    static constexpr size_t max_columns = size_t{1} << 21;
    static constexpr size_t max_ones = size_t{1} << 24;

    size_t columns = 0;
    std::vector<std::vector<uint32_t>> rows; // the columns of each check, ascending
    std::vector<uint32_t> punctured;         // columns that are not sent, ascending
    std::vector<uint32_t> data{}; // the column of each data bit; empty leaves that to the rule

    // Empty if a matrix of that size is allowed.
    static std::string size_problem(uint64_t rows, uint64_t columns, uint64_t ones = 0)
    {
        if (columns > max_columns || rows > max_columns)
            return join_text("a matrix of ", rows, " by ", columns, " is past the limit of ",
                             max_columns, " rows and columns");
        if (ones > max_ones)
            return join_text("a matrix with ", ones, " ones is past the limit of ", max_ones);
        return {};
    }
};

// For each of `count` numbers, the lists that hold it, ascending.
inline std::vector<std::vector<uint32_t>>
transposed(const std::vector<std::vector<uint32_t>>& lists, size_t count)
{
    std::vector<std::vector<uint32_t>> result(count);
    for (uint32_t i = 0; i < lists.size(); ++i)
        for (const uint32_t entry : lists[i])
            result[entry].push_back(i);
    return result;
}

} // namespace gr::shaping
