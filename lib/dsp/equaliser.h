// SPDX-License-Identifier: GPL-3.0-or-later
// A linear equaliser with a tap per symbol, fitted by least squares. GNU Radio's adapt step by
// step, which leaves more error than QAM near its limit can spare.
#pragma once

#include "common/sample.h"

#include <volk/volk_alloc.hh>

namespace gr::shaping {

class equaliser
{
public:
    // Chips that it reads around each one. An echo of -10 dB, two chips late, needs the past ones.
    static constexpr size_t past = 11;
    static constexpr size_t future = 4;
    static constexpr size_t taps = past + 1 + future;

    // chips[past + i] should become targets[i], which have a magnitude of 1.
    equaliser(const sample* chips, const sample* targets, size_t count);

    // The power of what then remains beside the targets.
    double noise() const { return d_noise; }

    void apply(const sample* chips, size_t count, sample* out) const;

private:
    volk::vector<sample> d_taps;
    double d_noise;
};

} // namespace gr::shaping
