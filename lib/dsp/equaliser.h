// SPDX-License-Identifier: GPL-3.0-or-later
// A linear equaliser with a tap per symbol, which follows its channel by a Newton step for each
// stretch of symbols. GNU Radio's adapt by the gradient alone, which is too slow for an echo that
// turns, and leaves more error than QAM near its limit can spare.
//
// It changes only the shape of the response. The gain and phase of the whole are left to the
// caller, who can follow them much faster.
#pragma once

#include "common/sample.h"

#include <volk/volk_alloc.hh>

#include <array>

namespace gr::shaping {

class equaliser
{
public:
    // Chips that it reads around each one. An echo of -10 dB, two chips late, needs the past ones.
    static constexpr size_t past = 11;
    static constexpr size_t future = 4;
    static constexpr size_t taps = past + 1 + future;

    // At first it passes chips unchanged.
    equaliser();

    // out[i] belongs to chips[past + i].
    void apply(const sample* chips, size_t count, sample* out) const;

    // errors[i] is what out[i] should have been, less what it was; 0 where that is not known.
    // A step of 1 would go all the way to the taps that fit this stretch best.
    void learn(const sample* chips, const sample* errors, size_t count, double step);

    // The same with a step that grows while the corrections point one way, and shrinks otherwise.
    void follow(const sample* chips, const sample* errors, size_t count);

    // That step, as a share of the largest.
    double haste() const;

    // Goes that share of the way back to passing chips unchanged, but for their gain.
    void relax(double share);

private:
    using vector = std::array<std::complex<double>, taps>;

    vector correction(const sample* chips, const sample* errors, size_t count);
    void move(const vector& direction, double step);

    volk::vector<sample> d_taps;
    vector d_shape{}; // the chips' autocorrelation over their power
    double d_stretches = 0;
    double d_power = 0; // the usual one
    vector d_trend{};   // of the corrections
    vector d_speed{};
    double d_step;
};

} // namespace gr::shaping
