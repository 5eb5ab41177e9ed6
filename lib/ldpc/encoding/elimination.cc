// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/encoding/elimination.h"

#include "common/bits.h"

#include <algorithm>
#include <map>

namespace gr::shaping {
namespace {

void set_bit(uint64_t* words, size_t place) { words[place / 64] |= uint64_t{1} << place % 64; }

void add_to(uint64_t* sum, const uint64_t* term, size_t count)
{
    for (size_t i = 0; i < count; ++i)
        sum[i] ^= term[i];
}

bool dot(const std::vector<uint64_t>& a, const uint64_t* b)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < a.size(); ++i)
        sum ^= a[i] & b[i];
    return __builtin_parityll(sum) != 0;
}

uint8_t sum_of(const std::vector<uint32_t>& columns, const uint8_t* bits)
{
    uint8_t sum = 0;
    for (const uint32_t column : columns)
        sum ^= bits[column];
    return sum;
}

// Reduces a vector that is independent of `basis` until its highest bit is its own, and adds it.
void add_to_echelon(std::vector<uint64_t> next, std::map<size_t, std::vector<uint64_t>>& basis)
{
    for (;;) {
        while (next.back() == 0)
            next.pop_back();
        const size_t highest = 64 * next.size() - 1 - __builtin_clzll(next.back());
        const auto [entry, is_new] = basis.try_emplace(highest, next);
        if (is_new)
            return;
        add_to(next.data(), entry->second.data(), next.size());
    }
}

} // namespace

elimination::elimination(const listed_matrix& matrix, const std::vector<uint32_t>& order,
                         size_t sparse)
    : d_solved(matrix.columns)
{
    std::vector<bool> unknown(matrix.columns);
    for (size_t i = 0; i < sparse; ++i)
        unknown[order[i]] = true;
    triangulate(matrix, std::move(unknown));
    const size_t limit = std::min<uint64_t>(max_gap, max_dense_bits / matrix.columns);
    require(d_gap_rows.size() <= limit, "encoding would need a dense inverse of ",
            d_gap_rows.size(), " rows, past the limit of ", limit,
            "; put a triangular or staircase part into the last columns");
    invert_gap(matrix.columns, order);
}

// Always takes a check with the fewest unknown columns, solves it for one, and puts the rest aside.
void elimination::triangulate(const listed_matrix& matrix, std::vector<bool> unknown)
{
    const auto rows_of = transposed(matrix.rows, matrix.columns);
    std::vector<uint32_t> unknowns(matrix.rows.size());
    std::vector<std::vector<uint32_t>> rows_with(2); // by unknowns; old entries stay behind
    for (uint32_t r = 0; r < unknowns.size(); ++r) {
        for (const uint32_t column : matrix.rows[r])
            unknowns[r] += unknown[column] ? 1 : 0;
        rows_with.resize(std::max<size_t>(rows_with.size(), unknowns[r] + 1));
        rows_with[unknowns[r]].push_back(r);
    }

    std::vector<bool> used(matrix.rows.size());
    for (size_t fewest = 1; fewest < rows_with.size();) {
        if (rows_with[fewest].empty()) {
            ++fewest;
            continue;
        }
        const uint32_t r = rows_with[fewest].back();
        rows_with[fewest].pop_back();
        if (unknowns[r] != fewest)
            continue;
        std::vector<uint32_t> sum = matrix.rows[r];
        const auto solved =
            std::find_if(sum.begin(), sum.end(), [&](uint32_t c) { return unknown[c]; });
        d_solved[*solved] = used[r] = true;
        d_step_column.push_back(*solved);
        sum.erase(solved);
        d_step_sum.push_back(std::move(sum));
        for (const uint32_t column : matrix.rows[r]) {
            if (!unknown[column])
                continue;
            unknown[column] = false;
            for (const uint32_t other : rows_of[column]) {
                if (--unknowns[other] > 0) {
                    rows_with[unknowns[other]].push_back(other);
                    fewest = std::min<size_t>(fewest, unknowns[other]);
                }
            }
        }
    }
    for (size_t r = 0; r < used.size(); ++r)
        if (!used[r] && !matrix.rows[r].empty())
            d_gap_rows.push_back(matrix.rows[r]);
}

// Gauss-Jordan, on the row operations alone. The rows that have no column yet are orthogonal to all
// columns so far, so a column is independent if it meets one of them.
void elimination::invert_gap(size_t columns, const std::vector<uint32_t>& order)
{
    const size_t gap = d_gap_rows.size();
    const size_t width = divide_up(gap, 64);
    words effect(columns * width); // of each column on the gap's syndrome, through substitution
    const auto effect_of = [&](uint32_t column) { return effect.data() + column * width; };
    d_inverse.assign(gap, words(width));
    for (size_t r = 0; r < gap; ++r) {
        set_bit(d_inverse[r].data(), r);
        for (const uint32_t column : d_gap_rows[r])
            set_bit(effect_of(column), r);
    }
    for (size_t step = d_step_column.size(); step-- > 0;)
        for (const uint32_t column : d_step_sum[step])
            add_to(effect_of(column), effect_of(d_step_column[step]), width);

    for (const uint32_t column : order) {
        if (d_solved[column])
            continue;
        const auto meets = [&](const words& row) { return dot(row, effect_of(column)); };
        const auto next = d_inverse.begin() + d_dense_column.size();
        const auto pivot = std::find_if(next, d_inverse.end(), meets);
        if (pivot == d_inverse.end())
            continue;
        std::iter_swap(next, pivot);
        for (words& row : d_inverse)
            if (&row != &*next && meets(row))
                add_to(row.data(), next->data(), width);
        d_solved[column] = true;
        d_dense_column.push_back(column);
    }
    d_inverse.resize(d_dense_column.size());
}

void elimination::substitute(uint8_t* bits) const
{
    for (size_t step = 0; step < d_step_column.size(); ++step)
        bits[d_step_column[step]] = sum_of(d_step_sum[step], bits);
}

void elimination::complete(uint8_t* bits) const
{
    if (!d_dense_column.empty()) {
        for (const uint32_t column : d_dense_column)
            bits[column] = 0;
        substitute(bits);
        words syndrome(divide_up(d_gap_rows.size(), 64));
        for (size_t r = 0; r < d_gap_rows.size(); ++r)
            syndrome[r / 64] |= uint64_t{sum_of(d_gap_rows[r], bits)} << r % 64;
        for (size_t i = 0; i < d_dense_column.size(); ++i)
            bits[d_dense_column[i]] = dot(d_inverse[i], syndrome.data()) ? 1 : 0;
    }
    substitute(bits);
}

// If the first columns depend on each other, substitution may keep a later one in place of an
// earlier one. The right ones to drop are the last columns of the codewords within them.
elimination elimination::greedy(const listed_matrix& matrix, const std::vector<uint32_t>& order)
{
    const size_t sparse = std::min(matrix.rows.size(), order.size());
    elimination first(matrix, order, sparse);
    std::map<size_t, words> codewords; // by their last place in `order`
    std::vector<uint8_t> bits(matrix.columns);
    for (size_t i = 0; i < sparse; ++i) {
        if (first.solves(order[i]))
            continue;
        bits[order[i]] = 1;
        first.complete(bits.data());
        words codeword(divide_up(sparse, 64));
        for (size_t j = 0; j < sparse; ++j)
            codeword[j / 64] |= uint64_t{bits[order[j]]} << j % 64;
        bits[order[i]] = 0;
        add_to_echelon(std::move(codeword), codewords);
    }
    if (codewords.empty())
        return first;

    std::vector<uint32_t> basis;
    for (size_t i = 0; i < order.size(); ++i)
        if (i < sparse ? codewords.count(i) == 0 : first.solves(order[i]))
            basis.push_back(order[i]);
    return {matrix, basis, basis.size()};
}

} // namespace gr::shaping
