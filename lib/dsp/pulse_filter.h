// SPDX-License-Identifier: GPL-3.0-or-later
// The root-raised-cosine filter, evaluated at any time between its input samples.
#pragma once

#include "common/sample.h"

#include <volk/volk.h>
#include <volk/volk_alloc.hh>

#include <cmath>

namespace gr::shaping {

class pulse_filter
{
public:
    // 1 for the sender, whose inputs are chips.
    explicit pulse_filter(double inputs_per_chip);

    // Inputs that at() reads on each side of its time.
    size_t reach() const { return d_taps / 2 + 1; }

    // The largest output that inputs of magnitude 1 can give.
    float peak_gain() const;

    // `time` counts inputs.
    sample at(const sample* inputs, double time) const
    {
        const auto step =
            static_cast<size_t>(time * static_cast<double>(d_phases) + 0.5); // NOLINT: not negative
        sample result;
        volk_32fc_32f_dot_prod_32fc_u(&result, inputs + step / d_phases + 1 - d_taps / 2,
                                      &d_bank[step % d_phases * d_taps], d_taps);
        return result;
    }

private:
    size_t d_phases;
    size_t d_taps;
    // Each phase is aligned: the "unaligned" AVX kernel of VOLK 2.5 crashes on taps that are not.
    volk::vector<float> d_bank;
};

} // namespace gr::shaping
