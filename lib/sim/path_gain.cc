// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/path_gain.h"

#include <boost/random/uniform_01.hpp>

namespace gr::shaping {

path_gain::path_gain(random_bits random)
{
    boost::random::uniform_01<double> uniform;
    // One ray in each sector of a half circle, which holds every Doppler shift once. Away from the
    // edges of their sectors, no two rays beat so slowly that they bias the mean power.
    for (size_t i = 0; i < d_rays.size(); ++i) {
        const double place = uniform(random);
        d_rays[i].cosine = std::cos(M_PI * (i ? (i - 0.75 + place / 2) / scattered_rays : place));
        d_rays[i].phasor = std::polar(1.0, 2 * M_PI * uniform(random));
    }
}

void path_gain::set(double direct_power, double direct_shift, double scattered_power,
                    double doppler)
{
    for (size_t i = 0; i < d_rays.size(); ++i) {
        const double shift = i ? doppler * d_rays[i].cosine : direct_shift;
        d_rays[i].size = std::sqrt(i ? scattered_power / scattered_rays : direct_power);
        d_rays[i].turn = std::polar(1.0, 2 * M_PI * shift * knot_samples);
    }
    if (!d_has_begun)
        d_knot = sum();
}

sample path_gain::sum() const
{
    std::complex<double> total;
    for (const ray& each : d_rays)
        total += each.size * each.phasor;
    return sample(total);
}

void path_gain::next_knot()
{
    for (ray& each : d_rays)
        each.phasor *= each.turn;
    const sample before = d_knot;
    d_knot = sum();
    d_slope = (d_knot - before) / static_cast<float>(knot_samples);
    d_left = knot_samples;
    d_has_begun = true;
}

} // namespace gr::shaping
