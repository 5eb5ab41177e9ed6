// SPDX-License-Identifier: GPL-3.0-or-later
// The doubt that a channel leaves, for the many shares of ones that a search tries.
#pragma once

#include <gnuradio/shaping/channel_model.h>

#include "theory/doubt.h"

#include <cmath>
#include <map>

namespace gr::shaping {

class doubt_table
{
public:
    explicit doubt_table(const channel_model& channel)
        : d_channel(channel), d_limits_power(channel.for_ones(0.5).get() != &channel)
    {
    }

    bool limits_power() const { return d_limits_power; }

    // About a symbol with the prior p_one, among symbols with the mean share `sent_ones`.
    const doubt& at(double p_one, double sent_ones)
    {
        constexpr double steps = 400; // a hundredth of a decibel each
        const double level = d_limits_power ? std::ceil(steps * std::log(sent_ones)) : 0;
        const auto [entry, is_new] = d_doubts.try_emplace({p_one, level});
        if (is_new) {
            discrete_channel& matrix = d_matrices[level];
            if (matrix.transition.empty())
                matrix =
                    coarser(d_channel.for_ones(std::min(std::exp(level / steps), 0.999))->matrix());
            entry->second = doubt_of(matrix, p_one);
        }
        return entry->second;
    }

private:
    // Outputs of a Gaussian channel in steps of a sixteenth of its deviation are fine enough.
    static discrete_channel coarser(discrete_channel channel)
    {
        constexpr size_t joined = 4;
        for (auto& row : channel.transition) {
            if (row.size() < 256)
                break;
            std::vector<double> sums(row.size() / joined + 1);
            for (size_t y = 0; y < row.size(); ++y)
                sums[y / joined] += row[y];
            row = std::move(sums);
        }
        return channel;
    }

    const channel_model& d_channel;
    bool d_limits_power;
    std::map<double, discrete_channel> d_matrices;
    std::map<std::pair<double, double>, doubt> d_doubts;
};

} // namespace gr::shaping
