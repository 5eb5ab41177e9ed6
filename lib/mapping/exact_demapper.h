// SPDX-License-Identifier: GPL-3.0-or-later
// Soft bits by Bayes' rule, without a table. They include the prior.
#pragma once

#include "common/sample.h"
#include "mapping/ask.h"

namespace gr::shaping {

class exact_demapper
{
public:
    explicit exact_demapper(const ask& part);

    // By level, for I or Q. The value and the variance of its noise are in units of the amplitude
    // 1. An infinite variance leaves the prior.
    std::array<float, most_levels> llrs(double value, double variance) const;

    // Writes out[level][2 * index] for I, and the next for Q. `noise` is the power of both parts
    // together. A symbol that is not finite leaves the prior.
    void demap(sample symbol, double noise, const ask_demapper::outputs& out, size_t index) const;

private:
    struct point {
        double value;
        double log_prior;
        unsigned label;
    };

    size_t d_levels;
    double d_unit;
    std::vector<point> d_points; // those that are ever sent
};

} // namespace gr::shaping
