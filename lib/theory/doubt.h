// SPDX-License-Identifier: GPL-3.0-or-later
// What a receiver does not know of a binary symbol, once it has the output and the prior.
#pragma once

#include "theory/discrete_channel.h"

namespace gr::shaping {

struct doubt {
    double bits = 0;     // H(X|Y)
    double variance = 0; // of -log2 P(x|y), among the symbols of one kind
    double between = 0;  // and between the kinds, which a constant composition takes away
    // 0 if it all comes from erasures, 1 if it is the same for every symbol. Measured by where the
    // Bhattacharyya parameter lies between those two extremes.
    double evenness = 0;
};

SHAPING_API doubt doubt_of(const discrete_channel& channel, double p_one);

} // namespace gr::shaping
