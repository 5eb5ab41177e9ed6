// SPDX-License-Identifier: GPL-3.0-or-later
// Discrete memoryless channels whose inputs have durations, and their mutual information.
#pragma once

#include <gnuradio/shaping/api.h>

#include <cstddef>
#include <vector>

namespace gr::shaping {

struct discrete_channel {
    std::vector<std::vector<double>> transition; // P(output | input), one row per input
    std::vector<double> durations;
};

// Refuses what is no channel. Rows that miss a sum of 1 by the rounding of a printed table are
// scaled.
SHAPING_API discrete_channel checked_channel(discrete_channel channel);

void check_durations(const std::vector<double>& durations);

double dot(const std::vector<double>& a, const std::vector<double>& b);

// In bits.
double entropy(const std::vector<double>& pmf);

// In bits per block. Blocks are numbered with their first symbol as the most significant digit.
double block_information(const discrete_channel& channel, const std::vector<double>& block_pmf,
                         size_t block_length);

std::vector<double> output_pmf(const discrete_channel& channel, const std::vector<double>& pmf);

// The pmf of one symbol, averaged over the places in the block.
SHAPING_API std::vector<double> marginal(const std::vector<double>& block_pmf, size_t alphabet,
                                         size_t block_length);

} // namespace gr::shaping
