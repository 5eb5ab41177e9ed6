// SPDX-License-Identifier: GPL-3.0-or-later
// What the powers and variances of a frame's symbols tell before it is decoded.
//
// A symbol's weight is 1 / variance. Its noise, beside a signal of power 1, is its variance times
// a noise factor.
#pragma once

#include "mapping/observations.h"
#include "mapping/variance_class.h"

#include <array>

namespace gr::shaping {

class frame_survey
{
public:
    void take(const noisy_symbols& symbols, size_t count);

    // Of the symbols that are not erased.
    double usable_share() const { return d_usable / d_count; }
    double mean_weight() const { return d_weight / d_usable; }
    bool is_even() const { return d_groups.size() == 1; } // their variances are of one class

    // The noise factor at which the frame carries as much as one with `noise` on every symbol,
    // if no symbol can carry more than `entropy` bits.
    double factor_like(double noise, double entropy) const;

    // From the power of the better symbols; those with less noise than `enough` count alike.
    double gain(double noise_factor, double enough) const;

private:
    struct group {
        unsigned number = 0; // of its class
        double count = 0;
        double weight = 0; // sums
        double power = 0;
    };

    void add(float variance, double count, double power);

    std::vector<group> d_groups;
    std::array<uint16_t, variance_classes> d_places{}; // in d_groups, from 1
    double d_count = 0;
    double d_usable = 0;
    double d_weight = 0;
};

} // namespace gr::shaping
