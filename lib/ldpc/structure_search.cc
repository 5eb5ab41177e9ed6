// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/structure_search.h"

#include <algorithm>
#include <numeric>

namespace gr::shaping {
namespace {

using lists = std::vector<std::vector<uint32_t>>;

// Smaller circulants fill too little of a vector to beat gathering.
constexpr size_t smallest_z = 8;

// Whether, within each run of z of the first `count` lists, each is the one before it, moved.
template <class Move>
bool repeats(const lists& entries, size_t count, size_t z, const Move& move)
{
    std::vector<uint32_t> moved;
    for (size_t i = 1; i < count; ++i) {
        if (i % z == 0)
            continue;
        moved = entries[i - 1];
        std::transform(moved.begin(), moved.end(), moved.begin(), move);
        std::sort(moved.begin(), moved.end());
        if (moved != entries[i])
            return false;
    }
    return true;
}

} // namespace

circulant_form find_circulants(const listed_matrix& matrix)
{
    const size_t common = std::gcd(matrix.columns, matrix.rows.size());
    for (size_t z = common; z >= smallest_z; --z) {
        const auto turn = [z](uint32_t column) { return column - column % z + (column + 1) % z; };
        if (common % z != 0 || !repeats(matrix.rows, matrix.rows.size(), z, turn))
            continue;
        circulant_form form{z, std::vector<uint32_t>(matrix.columns), {}};
        std::iota(form.column.begin(), form.column.end(), 0);
        for (size_t r = 0; r < matrix.rows.size(); r += z) {
            auto& layer = form.layers.emplace_back();
            for (const uint32_t column : matrix.rows[r])
                layer.push_back(
                    {static_cast<uint32_t>(column / z), static_cast<uint32_t>(column % z)});
        }
        return form;
    }
    return {};
}

std::optional<staircase_table> find_staircase(const listed_matrix& matrix)
{
    const size_t checks = matrix.rows.size();
    const size_t k = matrix.columns - checks;
    if (k == 0 || !matrix.punctured.empty())
        return {};
    const lists columns = transposed(matrix.rows, matrix.columns);
    for (uint32_t r = 0; r < checks; ++r)
        if (columns[k + r] != (r + 1 < checks ? std::vector{r, r + 1} : std::vector{r}))
            return {};

    const size_t common = std::gcd(k, checks);
    for (size_t z = std::min(common, checks / 2); z >= smallest_z; --z) {
        const auto step = [&](uint32_t row) { return (row + checks / z) % checks; };
        if (common % z != 0 || !repeats(columns, k, z, step))
            continue;
        staircase_table table{z, checks, 0, {}, {}};
        for (size_t column = 0; column < k; column += z)
            table.addresses.push_back(columns[column]);
        return table;
    }
    return {};
}

} // namespace gr::shaping
