// SPDX-License-Identifier: GPL-3.0-or-later
// The clock of a QAM burst. In a long one it looks at the chips before the equaliser, which would
// take a drift upon itself until it ran out of taps.
#pragma once

#include "dsp/ramp_tracker.h"
#include "modem/qam/qam_segment.h"

namespace gr::shaping {

// Times count the receiver's nominal chips.
class pilot_clock
{
public:
    // At the middle of the segment before the first.
    pilot_clock(double time, double variance);

    // At the middle of the latest segment.
    const ramp_tracker::ramp& now() const { return d_tracker.now(); }

    void advance() { d_tracker.advance(qam_segment::length); }

    // The segment was taken that much later than now().
    void correct(const qam_segment& segment, double later = 0);

    // From all symbols instead of the pilots, after Gardner, which tells more in strong noise.
    // `between` are the chips half a chip after the segment's own.
    void correct_blindly(const qam_segment& segment, const sample* between, double snr);

    // Jumps by whole chips if the pilots have moved, as when a path has faded or samples were
    // dropped. Returns whether it did.
    bool find_pilots(const qam_segment& segment);

private:
    static constexpr size_t reach = equaliser::future;

    ramp_tracker d_tracker;
    double d_bias = 0;                                  // the mean of the latest errors
    double d_chance = 0;                                // the variance that noise gives it
    std::array<double, 2 * reach + 1> d_correlations{}; // with the pilots, from early to late
};

} // namespace gr::shaping
