// SPDX-License-Identifier: GPL-3.0-or-later
// How likely each chip is, given the earlier ones, to someone who knows the durations but neither
// the data nor the phases.
#pragma once

#include "modem/burst/waveform.h"

namespace gr::shaping {

class chip_predictor
{
public:
    using by_phase = std::array<float, 4>;

    chip_predictor(const std::array<int, 2>& durations, float p_one)
        : d_durations(durations), d_share{1 - p_one, p_one},
          d_longest(std::max(durations[0], durations[1]))
    {
        d_left[0].fill(0.25F);
    }

    // Divides the likelihoods of the next chip by their expectation.
    void normalise(by_phase& likelihood)
    {
        by_phase expected{};
        for (int left = 0; left < d_longest; ++left)
            for (size_t phase = 0; phase < 4; ++phase)
                expected[phase] += d_left[left][phase];
        float total = 0;
        for (size_t phase = 0; phase < 4; ++phase)
            total += expected[phase] * likelihood[phase];
        by_phase ending;
        for (size_t phase = 0; phase < 4; ++phase) {
            likelihood[phase] /= total;
            ending[phase] = d_left[0][phase] * likelihood[phase];
        }

        const float all_ending = ending[0] + ending[1] + ending[2] + ending[3];
        for (int left = 0; left < d_longest; ++left)
            for (size_t phase = 0; phase < 4; ++phase)
                d_left[left][phase] = d_left[left + 1][phase] * likelihood[phase] + surprise;
        for (const int symbol : {0, 1})
            for (size_t phase = 0; phase < 4; ++phase)
                d_left[d_durations[symbol] - 1][phase] +=
                    d_share[symbol] / 3 * (all_ending - ending[phase]);
    }

private:
    static constexpr float surprise = 1e-5F; // keeps every state possible, and the quotients finite

    std::array<int, 2> d_durations;
    std::array<float, 2> d_share;
    int d_longest;
    // The probability of each phase for the next chip, by how many more chips hold it.
    std::array<by_phase, waveform::longest_symbol + 1> d_left{};
};

} // namespace gr::shaping
