// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/equaliser.h"

#include <Eigen/Cholesky>
#include <volk/volk.h>

#include <algorithm>

namespace gr::shaping {
namespace {

using exact = std::complex<double>;

// The sum of a[i] conj(b[i]).
exact correlation(const sample* a, const sample* b, size_t count)
{
    sample sum;
    volk_32fc_x2_conjugate_dot_prod_32fc(&sum, a, b, count);
    return sum;
}

} // namespace

equaliser::equaliser(const sample* chips, const sample* targets, size_t count) : d_taps(taps)
{
    // The normal equations. Their matrix is Hermitian, so its lower half is enough.
    constexpr Eigen::Index size = taps;
    Eigen::MatrixXcd matrix = Eigen::MatrixXcd::Zero(size, size);
    Eigen::VectorXcd wanted(size);
    for (Eigen::Index row = 0; row < size; ++row) {
        for (Eigen::Index column = 0; column <= row; ++column)
            matrix(row, column) = correlation(chips + column, chips + row, count);
        matrix(row, row) = matrix(row, row).real() * (1 + 1e-5) + 1e-30;
        wanted(row) = correlation(targets, chips + row, count);
    }
    // Unlike LLT, this also copes if rounding has left the matrix slightly indefinite.
    const Eigen::VectorXcd solution = matrix.ldlt().solve(wanted);

    // Least squares shrink the outputs by this much, which is taken out again.
    double gain = wanted.dot(solution).real() / static_cast<double>(count);
    gain = gain > 1e-3 ? gain : 1e-3;
    for (Eigen::Index tap = 0; tap < size; ++tap)
        d_taps[tap] = sample(solution(tap) / gain);
    d_noise = std::max(1 / gain - 1, 1e-5);
}

void equaliser::apply(const sample* chips, size_t count, sample* out) const
{
    for (size_t i = 0; i < count; ++i)
        volk_32fc_x2_dot_prod_32fc_u(out + i, chips + i, d_taps.data(), taps);
}

} // namespace gr::shaping
