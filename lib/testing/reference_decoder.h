// SPDX-License-Identifier: GPL-3.0-or-later
// Layered sum-product as the textbooks have it, in scalar doubles. It shares no code with the real
// decoder: the tests take it as an independent answer, and the benchmark as a baseline.
#pragma once

#include <gnuradio/shaping/bp_decoder.h>

#include "ldpc/code_structure.h"

#include <algorithm>
#include <cmath>

namespace gr::shaping::testing {

inline bool satisfies(const parity_matrix& matrix, const std::vector<uint8_t>& bits)
{
    return std::all_of(matrix.rows.begin(), matrix.rows.end(), [&](const auto& row) {
        return std::count_if(row.begin(), row.end(), [&](uint32_t c) { return bits[c]; }) % 2 == 0;
    });
}

// `bits` gets all columns.
inline decode_result reference_decode(const parity_matrix& matrix, const float* llrs,
                                      int max_iterations, std::vector<uint8_t>& bits)
{
    std::vector<double> belief(matrix.columns);
    for (size_t i = 0; i < matrix.sent(); ++i)
        belief[i] = -llrs[i];
    size_t edges = 0;
    for (const auto& row : matrix.rows)
        edges += row.size();
    std::vector<double> messages(edges), factor, before;

    bits.resize(matrix.columns);
    for (decode_result result;; ++result.iterations) {
        std::transform(belief.begin(), belief.end(), bits.begin(), [](double b) { return b < 0; });
        result.success = satisfies(matrix, bits);
        if (result.success || result.iterations == max_iterations)
            return result;
        double* message = messages.data();
        for (const auto& row : matrix.rows) {
            factor.clear();
            before.assign(1, 1 - 1e-15);
            for (size_t e = 0; e < row.size(); ++e) {
                factor.push_back(std::tanh((belief[row[e]] -= message[e]) / 2));
                before.push_back(before.back() * factor.back());
            }
            double after = 1;
            for (size_t e = row.size(); e-- > 0; after *= factor[e])
                belief[row[e]] += message[e] = 2 * std::atanh(before[e] * after);
            message += row.size();
        }
    }
}

} // namespace gr::shaping::testing
