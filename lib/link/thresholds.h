// SPDX-License-Identifier: GPL-3.0-or-later
// Where the waterfalls of the built-in codes lie. scripts/calibrate_codes.py has the model.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace gr::shaping {

// Half of the frames fail where ln(the doubt of a frame / its check bits) is the sum of these,
// times 1, the evenness, and for a syndrome code its square, or else the imbalance and its square.
using threshold = std::array<double, 4>;

struct noisy_threshold {
    const char* name;
    uint32_t k;
    uint32_t n;
    threshold terms;
};

struct syndrome_threshold {
    uint32_t rows;
    threshold terms; // the last is what 2^14 data bits lose against an endless code
};

// A waterfall's variance in that logarithm.
struct waterfall_width {
    double of_channel; // times the variance of the doubt, over its square
    double of_decoder; // over the check bits
    double of_model;   // times the square of the data bits for each of those
};

extern const std::vector<noisy_threshold> noisy_thresholds;       // by falling rate
extern const std::vector<syndrome_threshold> syndrome_thresholds; // by rising rows
extern const waterfall_width noisy_width;
extern const waterfall_width syndrome_width;

} // namespace gr::shaping
