// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/equaliser.h"

#include <Eigen/Cholesky>
#include <volk/volk.h>

#include <algorithm>

namespace gr::shaping {
namespace {

using exact = std::complex<double>;
constexpr Eigen::Index size = equaliser::taps;

// For stretches of 256 symbols. A step s adds about s / 32 to the noise, and lags by 1 / s
// stretches.
constexpr double least_step = 1.0 / 32;
constexpr double first_step = 1.0 / 8;
constexpr double most_step = 0.8;
constexpr double chance_agreement = 0.08; // below which the step shrinks
constexpr double speed_step = 0.1;
constexpr double kept_speed = 0.95;
constexpr double trend_memory = 8;
constexpr double shape_memory = 8;
constexpr double power_memory = 64;

// The sum of a[i] conj(b[i]).
exact correlation(const sample* a, const sample* b, size_t count)
{
    sample sum;
    volk_32fc_x2_conjugate_dot_prod_32fc_u(&sum, a, b, count);
    return sum;
}

} // namespace

equaliser::equaliser() : d_taps(taps), d_step(first_step) { d_taps[past] = 1; }

void equaliser::apply(const sample* chips, size_t count, sample* out) const
{
    for (size_t i = 0; i < count; ++i)
        volk_32fc_x2_dot_prod_32fc_u(out + i, chips + i, d_taps.data(), taps);
}

// The matrix only sets the pace, and not where the steps end. So a Toeplitz one will do.
equaliser::vector equaliser::correction(const sample* chips, const sample* errors, size_t count)
{
    const double energy = correlation(chips, chips, count).real();
    if (!(energy > 0 && energy < 1e30))
        return {};
    ++d_stretches;
    Eigen::VectorXcd gradient(size), now(size);
    for (size_t tap = 0; tap < taps; ++tap) {
        const exact shape = correlation(chips + tap, chips, count - tap) / energy;
        d_shape[tap] += (shape - d_shape[tap]) / std::min(d_stretches, shape_memory);
        gradient(tap) = correlation(errors, chips + tap, count);
        now(tap) = d_taps[tap];
    }
    Eigen::MatrixXcd matrix(size, size);
    for (Eigen::Index row = 0; row < size; ++row)
        for (Eigen::Index column = 0; column < size; ++column)
            matrix(row, column) =
                column >= row ? d_shape[column - row] : std::conj(d_shape[row - column]);
    matrix.diagonal().array() += 0.05;

    // In a deep fade the chips say less, and count for less.
    d_power += (std::min(energy, d_stretches > 1 ? 8 * d_power : energy) - d_power) /
               std::min(d_stretches, power_memory);
    gradient /= std::max(energy, d_power / 16);
    const Eigen::VectorXcd response = matrix * now;
    vector found;
    Eigen::Map<Eigen::VectorXcd>(found.data(), size) =
        matrix.llt().solve(gradient) - now * (now.dot(gradient) / now.dot(response));
    const bool is_finite = std::all_of(found.begin(), found.end(),
                                       [](exact part) { return std::isfinite(std::norm(part)); });
    return is_finite ? found : vector{};
}

void equaliser::move(const vector& direction, double step)
{
    for (size_t tap = 0; tap < taps; ++tap)
        d_taps[tap] += sample(step * direction[tap]);
}

double equaliser::haste() const { return d_step / most_step; }

void equaliser::relax(double share)
{
    d_speed = {};
    float power = 0;
    for (const sample& tap : d_taps)
        power += std::norm(tap);
    const sample plain = std::polar(std::sqrt(power), std::arg(d_taps[past]));
    for (size_t tap = 0; tap < taps; ++tap)
        d_taps[tap] += static_cast<float>(share) * ((tap == past ? plain : 0) - d_taps[tap]);
}

void equaliser::learn(const sample* chips, const sample* errors, size_t count, double step)
{
    move(correction(chips, errors, count), step);
}

void equaliser::follow(const sample* chips, const sample* errors, size_t count)
{
    const vector next = correction(chips, errors, count);
    double agreement = 0, own = 0, of_trend = 0;
    for (size_t tap = 0; tap < taps; ++tap) {
        agreement += (next[tap] * std::conj(d_trend[tap])).real();
        own += std::norm(next[tap]);
        of_trend += std::norm(d_trend[tap]);
        d_trend[tap] += (next[tap] - d_trend[tap]) / trend_memory;
    }
    if (own * of_trend > 0)
        d_step = std::clamp(
            d_step * std::exp(0.5 * (agreement / std::sqrt(own * of_trend) - chance_agreement)),
            least_step, most_step);
    // In haste it also keeps up its speed, and so lags less behind an echo that turns.
    for (size_t tap = 0; tap < taps; ++tap)
        d_speed[tap] = kept_speed * d_speed[tap] + speed_step * std::pow(haste(), 2) * next[tap];
    move(next, d_step);
    move(d_speed, 1);
}

} // namespace gr::shaping
