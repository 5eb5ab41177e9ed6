// SPDX-License-Identifier: GPL-3.0-or-later
// Follows the carrier on pilots. How fast its phase wanders is not known, so one Kalman filter runs
// for each of several speeds, and the one that has predicted the pilots best is believed.
#pragma once

#include "dsp/ramp_tracker.h"

#include <complex>

namespace gr::shaping {

// Phases are in radians, and times in chips.
class carrier_tracker
{
public:
    struct lengths {
        double preamble;
        double pilot_gap; // the longest, from one group of pilots to the next
    };

    // Starts with the phase and turn at the middle of the preamble. That phase has `variance` from
    // noise. Remembers `memory` steps.
    carrier_tracker(ramp_tracker::ramp start, double variance, lengths chips, size_t memory);

    // Where it expects the carrier after that interval.
    ramp_tracker::ramp ahead(double interval) const;
    double turn() const { return best().now().slope; }

    // `gain` is 1 for pilots without noise that have `phase`, and each of its parts has `variance`.
    // Returns the carrier that it expected, relative to `phase`, and scaled so that the part of
    // `gain` along it has the mean 1.
    std::complex<double> step(double interval, double phase, std::complex<double> gain,
                              double variance);

    // See ramp_tracker.
    void hindsight(size_t steps, std::vector<double>& phases) const
    {
        best().hindsight(steps, phases);
    }

    // The variance that the wander leaves in those phases, and between them.
    double jitter() const;

private:
    struct candidate {
        ramp_tracker filter;
        double score = 0; // log-likelihood of the recent pilots
    };

    const ramp_tracker& best() const { return d_candidates[d_best].filter; }

    std::vector<candidate> d_candidates;
    double d_pilot_gap;
    size_t d_best = 0;
    double d_interval = 0; // of the latest step
    double d_variance = 0;
};

} // namespace gr::shaping
