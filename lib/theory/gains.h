// SPDX-License-Identifier: GPL-3.0-or-later
// The figures of merit of Böcherer and Mathar, section IV.
#pragma once

#include "theory/discrete_channel.h"

namespace gr::shaping {

// What a matcher sends.
struct symbol_source {
    std::vector<double> block_pmf;
    size_t block_length;
    double rate; // input bits per symbol, at most the entropy of the pmf
};

struct gains {
    double shaping_gain; // mutual information per duration, over capacity
    double coding_gain;  // rate over mutual information per duration
    double rate;         // payload bits per unit of duration
};

// A block of matched symbols that carries the check bits of another.
SHAPING_API gains bootstrap_gains(const discrete_channel& channel, const symbol_source& source,
                                  double code_rate, double capacity);

// Matched symbols followed by their own, uniform, check bits. The former are the share `matched`,
// which is the code's rate unless it leaves data bits unsent.
SHAPING_API gains sparse_dense_gains(const discrete_channel& channel, const symbol_source& source,
                                     double code_rate, double matched, double capacity);

SHAPING_API gains uniform_gains(const discrete_channel& channel, double code_rate, double capacity);

} // namespace gr::shaping
