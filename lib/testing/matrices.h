// SPDX-License-Identifier: GPL-3.0-or-later
// Small codes of other kinds than the built-in ones.
#pragma once

#include <gnuradio/shaping/ldpc_code.h>

#include "common/random.h"

namespace gr::shaping::testing {

// No structure, and checks of many degrees.
inline ldpc_code::sptr random_code(uint32_t columns, uint32_t rows, size_t weight, uint64_t seed)
{
    random_bits random(seed, 4);
    std::vector<std::vector<uint32_t>> checks(rows);
    for (uint32_t column = 0; column < columns; ++column) {
        for (size_t placed = 0; placed < weight;) {
            auto& check = checks[random() % rows];
            if (check.empty() || check.back() != column) {
                check.push_back(column);
                ++placed;
            }
        }
    }
    return ldpc_code::make(columns, checks);
}

// Quasi-cyclic. For a prime z its rank is layers * (z - 1) + 1, so its data bits are scattered.
inline ldpc_code::sptr array_code(uint32_t z, uint32_t layers, uint32_t groups)
{
    std::vector<std::vector<uint32_t>> checks(layers * z);
    for (uint32_t row = 0; row < checks.size(); ++row)
        for (uint32_t group = 0; group < groups; ++group)
            checks[row].push_back(group * z + (row + row / z * group) % z);
    return ldpc_code::make(groups * z, checks);
}

} // namespace gr::shaping::testing
