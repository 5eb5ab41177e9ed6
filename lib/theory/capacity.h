// SPDX-License-Identifier: GPL-3.0-or-later
// Mutual information and capacity of discrete memoryless channels whose inputs have durations.
#pragma once

#include <gnuradio/shaping/api.h>

#include <cstddef>
#include <vector>

namespace gr::shaping {

struct discrete_channel {
    std::vector<std::vector<double>> transition; // P(output | input), one row per input
    std::vector<double> durations;
};

struct optimum {
    double capacity; // bits per unit of duration
    std::vector<double> pmf;
};

void check_durations(const std::vector<double>& durations);

// In bits.
double entropy(const std::vector<double>& pmf);

// In bits per block. Blocks are numbered with their first symbol as the most significant digit.
double block_information(const discrete_channel& channel, const std::vector<double>& block_pmf,
                         size_t block_length);

SHAPING_API optimum find_capacity(const discrete_channel& channel);

// The pmf of one symbol, averaged over the places in the block.
std::vector<double> marginal(const std::vector<double>& block_pmf, size_t alphabet,
                             size_t block_length);

} // namespace gr::shaping
