// SPDX-License-Identifier: GPL-3.0-or-later
// The complex gain of one path over time: a direct ray, and Clarke's rays from all around.
#pragma once

#include "common/random.h"
#include "common/sample.h"

#include <array>

namespace gr::shaping {

class path_gain
{
public:
    // In cycles per sample. Up to here, straight lines between knots err by less than -45 dB.
    static constexpr double fastest = 2e-3;

    explicit path_gain(random_bits random);

    // Shifts are in cycles per sample. The rays keep their phases.
    void set(double direct_power, double direct_shift, double scattered_power, double doppler);

    // The cosine of the direction of the direct ray, for those who want a random one.
    double direct_cosine() const { return d_rays[0].cosine; }

    sample next()
    {
        if (d_left == 0)
            next_knot();
        return d_knot - static_cast<float>(d_left--) * d_slope;
    }

private:
    static constexpr int knot_samples = 16;
    static constexpr size_t scattered_rays = 32;

    struct ray {
        double cosine = 0;
        double size = 0;
        std::complex<double> phasor, turn;
    };

    sample sum() const;
    void next_knot();

    std::array<ray, 1 + scattered_rays> d_rays; // the direct one first
    sample d_knot, d_slope;
    int d_left = 0;
    bool d_has_begun = false;
};

} // namespace gr::shaping
