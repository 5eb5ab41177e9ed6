// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/carrier_tracker.h"

#include <algorithm>

namespace gr::shaping {
namespace {

// Variances per chip. At 500,000 chips a second, the phase's are linewidths from 0.3 to 200 Hz.
constexpr double phase_wanders[] = {4e-6, 2e-5, 1e-4, 5e-4, 2.5e-3};
constexpr double turn_wander = 2e-12;
constexpr double score_memory = 65536; // chips

} // namespace

carrier_tracker::carrier_tracker(ramp_tracker::ramp start, double variance, lengths chips,
                                 size_t memory)
    : d_pilot_gap(chips.pilot_gap)
{
    const double length = chips.preamble;
    for (const double wander : phase_wanders)
        d_candidates.push_back(
            {ramp_tracker(start,
                          {variance + wander * length / 12,
                           24 * variance / (length * length) + 1.2 * wander / length},
                          {wander, turn_wander}, memory)});
}

ramp_tracker::ramp carrier_tracker::ahead(double interval) const
{
    return {best().now().value + interval * turn(), turn()};
}

// Prediction and measurement are taken as von Mises densities, whose product is the sum of two
// vectors. Unlike a linearised error, that holds at any angle.
std::complex<double> carrier_tracker::step(double interval, double phase, std::complex<double> gain,
                                           double variance)
{
    std::complex<double> expected;
    for (candidate& each : d_candidates) {
        ramp_tracker& filter = each.filter;
        filter.advance(interval);
        const double doubt = filter.variance();
        const std::complex<double> predicted = std::polar(1.0, filter.now().value - phase);
        if (&filter == &best())
            expected = predicted * std::exp(std::min(doubt, 1.0) / 2);
        const std::complex<double> sum = 1 / doubt + gain * std::conj(predicted) / variance;
        const double length = std::sqrt(std::norm(sum));
        each.score = each.score * (1 - interval / score_memory) + length - 1 / doubt -
                     std::log((length + 0.2) / (1 / doubt + 0.2)) / 2;
        filter.correct(std::arg(sum) * (doubt + variance) / doubt, variance);
    }
    for (size_t i = 0; i < d_candidates.size(); ++i)
        if (d_candidates[i].score > d_candidates[d_best].score)
            d_best = i;
    d_interval = interval;
    d_variance = variance;
    return expected;
}

double carrier_tracker::jitter() const
{
    const double wander = best().wander().value * std::min(d_interval, d_pilot_gap);
    return std::sqrt(wander * std::min(d_variance, 1.0)) / 2 + wander / 12;
}

} // namespace gr::shaping
