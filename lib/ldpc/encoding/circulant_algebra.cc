// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/encoding/circulant_algebra.h"

#include <algorithm>

namespace gr::shaping {
namespace {

void add(uint8_t* sum, const uint8_t* term, size_t count)
{
    for (size_t i = 0; i < count; ++i)
        sum[i] ^= term[i];
}

polynomial product(const polynomial& a, const polynomial& b)
{
    polynomial result(a.size());
    for (size_t shift = 0; shift < a.size(); ++shift)
        if (a[shift] != 0)
            add_shifted(result, b, shift);
    return result;
}

// Euclid's algorithm, a term at a time. Each remainder stays its factor times a.
std::optional<polynomial> inverse_of(const polynomial& a)
{
    const size_t z = a.size();
    polynomial remainder[2] = {polynomial(z + 1), a};
    polynomial factor[2] = {polynomial(z), polynomial(z)};
    remainder[0][0] = remainder[0][z] = factor[1][0] = 1;
    for (;;) {
        for (polynomial& r : remainder)
            while (!r.empty() && r.back() == 0)
                r.pop_back();
        const size_t low = remainder[0].size() < remainder[1].size() ? 0 : 1;
        if (remainder[low].size() <= 1)
            return remainder[low].empty() ? std::nullopt : std::optional(factor[low]);
        const size_t shift = remainder[1 - low].size() - remainder[low].size();
        add(&remainder[1 - low][shift], remainder[low].data(), remainder[low].size());
        add_shifted(factor[1 - low], factor[low], shift);
    }
}

} // namespace

void add_shifted(polynomial& sum, const polynomial& term, size_t shift)
{
    const size_t head = term.size() - shift;
    add(sum.data() + shift, term.data(), head);
    add(sum.data(), term.data() + head, shift);
}

std::optional<polynomial_matrix> inverse_of(polynomial_matrix matrix)
{
    const size_t size = matrix.size();
    for (size_t r = 0; r < size; ++r) {
        matrix[r].resize(2 * size, polynomial(matrix[0][0].size()));
        matrix[r][size + r][0] = 1;
    }
    for (size_t c = 0; c < size; ++c) {
        std::optional<polynomial> scale;
        for (size_t r = c; r < size && !scale; ++r) {
            scale = inverse_of(matrix[r][c]);
            if (scale)
                std::swap(matrix[r], matrix[c]);
        }
        if (!scale)
            return {};
        for (polynomial& entry : matrix[c])
            entry = product(entry, *scale);
        for (size_t r = 0; r < size; ++r) {
            const polynomial factor = matrix[r][c];
            for (size_t j = c; j < 2 * size && r != c; ++j)
                add_shifted(matrix[r][j], product(matrix[c][j], factor), 0);
        }
    }
    for (auto& row : matrix)
        row.erase(row.begin(), row.begin() + size);
    return matrix;
}

} // namespace gr::shaping
