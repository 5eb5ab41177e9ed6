// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "theory/discrete_channel.h"

namespace gr::shaping {

struct optimum {
    double capacity; // bits per unit of duration
    std::vector<double> pmf;
};

// With a cost for each input, over the pmfs whose mean cost per symbol is within the budget.
SHAPING_API optimum find_capacity(const discrete_channel& channel,
                                  const std::vector<double>& costs = {}, double budget = 0);

} // namespace gr::shaping
