// SPDX-License-Identifier: GPL-3.0-or-later
// Solves the checks of any sparse matrix for some of its columns.
#pragma once

#include "ldpc/listed_matrix.h"

namespace gr::shaping {

// As with Richardson and Urbanke, most columns follow by substitution, each from one check. Where
// that gets stuck, columns are put aside, and found from the checks that are left over (the gap) by
// a dense inverse.
class elimination
{
public:
    // Solves for every column of `order` that is independent of those before it. There are as many
    // as the rank of the matrix, if `order` has all columns.
    static elimination greedy(const listed_matrix& matrix, const std::vector<uint32_t>& order);

    bool solves(uint32_t column) const { return d_solved[column]; }

    // Sets the solved columns of `bits`, one per byte, so that all checks hold.
    void complete(uint8_t* bits) const;

private:
    static constexpr size_t max_gap = 16384;
    static constexpr uint64_t max_dense_bits = uint64_t{1} << 33;

    using words = std::vector<uint64_t>;

    // Solves for a basis of the first `sparse` columns of `order`, and extends it greedily.
    elimination(const listed_matrix& matrix, const std::vector<uint32_t>& order, size_t sparse);

    void triangulate(const listed_matrix& matrix, std::vector<bool> unknown);
    void invert_gap(size_t columns, const std::vector<uint32_t>& order);
    void substitute(uint8_t* bits) const;

    std::vector<bool> d_solved;
    std::vector<uint32_t> d_step_column;           // is the sum of
    std::vector<std::vector<uint32_t>> d_step_sum; // these
    std::vector<std::vector<uint32_t>> d_gap_rows;
    std::vector<uint32_t> d_dense_column; // is the sum of the gap's syndrome bits that are set in
    std::vector<words> d_inverse;         // this
};

} // namespace gr::shaping
