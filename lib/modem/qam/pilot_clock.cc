// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/qam/pilot_clock.h"

#include <algorithm>

namespace gr::shaping {
namespace {

using exact = std::complex<double>;
using waveform::segment_chips;
constexpr size_t group_chips = qam_segment::group_chips;

// Sampled late, a chip gains this much of the next one less the one before, per chip of delay.
constexpr double timing_slope = 0.89;
// Per chip. The slope may wander by 7 ppm in a second.
constexpr ramp_tracker::ramp wander{1e-10, 1e-16};
constexpr double tolerance = 1.5e-4;

// In segments.
constexpr double bias_memory = 8;
constexpr double correlation_memory = 12;
// Where paths fade, their common delay moves, and the errors stay on one side for a while. The
// clock then follows, and takes it for a wrong rate only if it lasts about so long.
constexpr double patience = 200;

} // namespace

pilot_clock::pilot_clock(double time, double variance)
    : d_tracker({time, 1}, {variance, tolerance * tolerance}, wander)
{
}

void pilot_clock::correct(const qam_segment& segment, double later)
{
    const sample* const chips = segment.own_chips();
    const size_t spacing = segment.is_known ? 1 : group_chips;
    const size_t stretch = segment.is_known ? group_chips : segment_chips; // of one gain
    const auto count =
        static_cast<double>(stretch / spacing); // NOLINT(bugprone-integer-division): whole
    double lateness = 0, noise = 0, signal = 0;
    for (size_t first = 0; first < segment_chips; first += stretch) {
        exact gain;
        for (size_t i = first + spacing - 1; i < first + stretch; i += spacing)
            gain += exact(chips[i] * std::conj(segment.known[i])) / count;
        for (size_t i = first + spacing - 1; i < first + stretch; i += spacing) {
            const exact error = exact(chips[i]) - gain * exact(segment.known[i]);
            lateness += (std::conj(error) * exact(chips[i + 1] - *(chips + i - 1))).real();
            noise += std::norm(error);
            signal += std::norm(gain);
        }
    }
    if (!(signal > noise / 5) || !std::isfinite(signal + noise + lateness)) // a deep fade
        return;
    const double ratio = noise / signal;
    const double error = later - std::clamp(lateness / (2 * timing_slope * signal), -0.5, 0.5);
    const double variance = (ratio * (1 + 2 * ratio) + 1e-3) * static_cast<double>(spacing) /
                            (2 * timing_slope * timing_slope * segment_chips);
    const double weight = 1 / (bias_memory * (1 + 10 * variance));
    d_bias += weight * (error - d_bias);
    d_chance += weight * (weight * variance - (2 - weight) * d_chance);
    const double unexplained = std::max(d_bias * d_bias - 8 * d_chance, 0.0) / bias_memory;
    d_tracker.doubt({unexplained, unexplained / std::pow(patience * segment_chips, 2)});
    d_tracker.correct(error, variance + 0.02 * std::pow(std::min(ratio, 0.3), 2));
}

void pilot_clock::correct_blindly(const qam_segment& segment, const sample* between, double snr)
{
    constexpr double slope = 1.08; // for a roll-off of 0.35
    const sample* const chips = segment.own_chips();
    double lateness = 0, energy = 0;
    for (size_t i = 0; i < segment_chips; ++i) {
        lateness += (std::conj(between[i]) * (chips[i + 1] - chips[i])).real();
        energy += std::norm(chips[i]);
    }
    const double error = -lateness * (1 + 1 / snr) / (slope * energy);
    if (std::isfinite(error))
        d_tracker.correct(std::clamp(error, -0.5, 0.5),
                          0.5 * std::pow(1 + 1 / snr, 2) / segment_chips);
}

bool pilot_clock::find_pilots(const qam_segment& segment)
{
    const sample* const earliest = segment.own_chips() - reach;
    for (size_t lag = 0; lag < d_correlations.size(); ++lag) {
        exact sum;
        double energy = 1e-60;
        for (size_t i = group_chips - 1; i < segment_chips; i += group_chips) {
            sum += exact(earliest[i + lag] * std::conj(segment.known[i]));
            energy += std::norm(exact(earliest[i + lag]));
        }
        // By chance this is 1, and for pilots without noise 8.
        const double score = std::norm(sum) / energy;
        d_correlations[lag] +=
            ((std::isfinite(score) ? score : 0) - d_correlations[lag]) / correlation_memory;
    }
    const auto* const best = std::max_element(d_correlations.begin(), d_correlations.end());
    if (*best < 2.5 || *best < 1.5 * d_correlations[reach])
        return false;
    d_tracker.shift(static_cast<double>(best - &d_correlations[reach]));
    d_tracker.doubt({0.1, std::pow(patience * segment_chips, -2)});
    d_correlations = {};
    return true;
}

} // namespace gr::shaping
