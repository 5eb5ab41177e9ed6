// SPDX-License-Identifier: GPL-3.0-or-later
// Seeded Gaussian noise for the tests.
#pragma once

#include "common/random.h"

#include <boost/random/normal_distribution.hpp>

#include <complex>

namespace gr::shaping::testing {

class gaussian_noise
{
public:
    explicit gaussian_noise(uint64_t seed) : d_random(seed, 8) {}

    double real(double variance) { return std::sqrt(variance) * d_normal(d_random); }
    std::complex<double> complex(double power) { return {real(power / 2), real(power / 2)}; }

private:
    random_bits d_random;
    boost::random::normal_distribution<double> d_normal;
};

} // namespace gr::shaping::testing
