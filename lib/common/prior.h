// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "common/require.h"

#include <cmath>

namespace gr::shaping {

inline void check_p_one(double p_one)
{
    require(p_one > 0 && p_one < 1, "p_one is ", p_one, "; it must be between 0 and 1");
}

// ln P(1)/P(0)
inline float prior_llr(double p_one)
{
    check_p_one(p_one);
    return static_cast<float>(std::log(p_one / (1 - p_one)));
}

} // namespace gr::shaping
