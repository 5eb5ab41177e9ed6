// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/equaliser.h"

#include <volk/volk.h>

#include <algorithm>
#include <array>

namespace gr::shaping {
namespace {

using exact = std::complex<double>;
using equation = std::array<exact, equaliser::taps + 1>; // the right side is the last

// The sum of a[i] conj(b[i]).
exact correlation(const sample* a, const sample* b, size_t count)
{
    sample sum;
    volk_32fc_x2_conjugate_dot_prod_32fc(&sum, a, b, count);
    return sum;
}

// Gauss and Jordan. A positive definite matrix needs no pivoting.
void solve(std::array<equation, equaliser::taps>& rows)
{
    for (size_t pivot = 0; pivot < rows.size(); ++pivot) {
        const exact scale = 1.0 / rows[pivot][pivot];
        for (exact& term : rows[pivot])
            term *= scale;
        for (size_t row = 0; row < rows.size(); ++row) {
            const exact factor = row == pivot ? 0 : rows[row][pivot];
            for (size_t column = 0; column < rows[row].size(); ++column)
                rows[row][column] -= factor * rows[pivot][column];
        }
    }
}

} // namespace

equaliser::equaliser(const sample* chips, const sample* targets, size_t count) : d_taps(taps)
{
    std::array<equation, taps> rows;
    std::array<exact, taps> wanted;
    for (size_t row = 0; row < taps; ++row) {
        for (size_t column = 0; column <= row; ++column) {
            rows[row][column] = correlation(chips + column, chips + row, count);
            rows[column][row] = std::conj(rows[row][column]);
        }
        rows[row][row] = rows[row][row].real() * (1 + 1e-5) + 1e-30;
        rows[row].back() = wanted[row] = correlation(targets, chips + row, count);
    }
    solve(rows);

    // Least squares shrink the outputs by this much, which is taken out again.
    double gain = 0;
    for (size_t tap = 0; tap < taps; ++tap)
        gain += (rows[tap].back() * std::conj(wanted[tap])).real() / static_cast<double>(count);
    gain = gain > 1e-3 ? gain : 1e-3;
    for (size_t tap = 0; tap < taps; ++tap)
        d_taps[tap] = sample(rows[tap].back() / gain);
    d_noise = std::max(1 / gain - 1, 1e-5);
}

void equaliser::apply(const sample* chips, size_t count, sample* out) const
{
    for (size_t i = 0; i < count; ++i)
        volk_32fc_x2_dot_prod_32fc_u(out + i, chips + i, d_taps.data(), taps);
}

} // namespace gr::shaping
