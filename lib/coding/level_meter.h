// SPDX-License-Identifier: GPL-3.0-or-later
// Gain and noise, measured on words that were decoded. Shaped symbols in noise are so nearly
// Gaussian that nothing but their power can be told from them unaided.
#pragma once

#include "mapping/observations.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace gr::shaping {

class level_meter
{
public:
    // Symbols; with as many, an error of the gain costs 0.001 dB.
    static constexpr size_t memory = 2048;

    std::optional<double> given_noise; // overrides what noise() measures

    // Whether the carrier's phase is measured too, and must be removed. If not, it is right.
    bool follows_phase = false;
    sample phase = 1; // as in phase_fit

    void forget() { d_count = d_sent = d_both = d_received = 0; }
    bool is_known() const { return d_both > 0; }

    // At most `memory` at a time, of a word whose symbols have that mean weight.
    void add(const noisy_symbols& received, const sample* sent, size_t count, double mean_weight)
    {
        const double kept = 1 - static_cast<double>(count) / memory;
        d_count *= kept;
        d_sent *= kept;
        d_both *= kept;
        d_received *= kept;
        for (size_t i = 0; i < count; ++i) {
            const std::complex<double> x(sent[i]), y(received.values[i]);
            const double weight = received.weight(i);
            if (weight == 0)
                continue;
            ++d_count;
            d_sent += weight * std::norm(x);
            d_both += weight * (x.real() * y.real() + x.imag() * y.imag());
            d_received += weight * std::norm(y);
        }
        if (!is_known())
            return;
        d_mean_weight = mean_weight;
        d_factor = std::max(d_received / (gain() * gain()) - d_sent, 1e-10 * d_sent) / d_count;
    }

    double gain() const { return d_both / d_sent; }

    // Beside a signal of power 1. NaN before the first word; forget() keeps them.
    double noise_factor() const { return d_factor; }          // on a symbol of variance 1
    double noise() const { return d_factor / d_mean_weight; } // 1 / the latest word's mean SNR

    double mean_weight() const { return d_mean_weight; }

private:
    double d_count = 0;
    double d_sent = 0; // sums of products
    double d_both = 0;
    double d_received = 0;
    double d_factor = NAN;
    double d_mean_weight = 1;
};

} // namespace gr::shaping
