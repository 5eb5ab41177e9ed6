// SPDX-License-Identifier: GPL-3.0-or-later
// Keeps a pulse-shaped signal within a magnitude, without widening its spectrum.
//
// Several passes subtract a low-pass pulse from each peak that is too high. A pulse can raise a
// neighbour, so a last pass turns the gain down smoothly around what is left, which cannot.
// The limit always holds. The band does if the limit is 2.5 dB or more above the local mean power,
// and the signal is no more impulsive than noise.
#pragma once

#include "common/sample.h"

#include <vector>

namespace gr::shaping {

class peak_reducer
{
public:
    // From 2 samples per chip on.
    peak_reducer(float limit, double samples_per_chip);

    // In samples; it is about 110 chips. Zeros push the last samples out.
    size_t delay() const { return d_delay; }

    // In place, on finite samples. The result does not depend on how the signal is cut into calls.
    void apply(sample* samples, size_t count);

    // The same for a whole signal, without delay. It should start and end with 8 chips of silence.
    static void apply_to_all(std::vector<sample>& samples, float limit, double samples_per_chip);

private:
    template <class Action>
    void for_each_peak(sample* first, size_t count, Action lower) const;

    float d_limit;
    size_t d_reach;  // of pulse and window, on each side
    size_t d_search; // how far a peak may lie behind the first sample that is too high
    size_t d_lag;    // from one pass to the next, so that they never touch the same sample
    size_t d_delay;
    std::vector<float> d_pulse;
    std::vector<float> d_window;
    std::vector<sample> d_held;
};

} // namespace gr::shaping
