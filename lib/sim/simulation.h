// SPDX-License-Identifier: GPL-3.0-or-later
// Numbered Monte Carlo trials on several threads. A trial depends only on the seed and its number,
// so it does not matter which thread or machine runs it.
#pragma once

#include "sim/experiment.h"

namespace gr::shaping {

class SHAPING_API simulation
{
public:
    simulation(const std::function<std::unique_ptr<experiment>()>& make, int threads);

    // The trials first, first + stride, ..., `count` in all.
    std::vector<trial> run(uint64_t seed, uint64_t first, uint64_t stride, size_t count);

private:
    std::vector<std::shared_ptr<experiment>> d_workers;
};

// Clopper and Pearson's 95 % interval for a probability. The counts need not be whole.
SHAPING_API std::pair<double, double> binomial_interval(double successes, double trials);

} // namespace gr::shaping
