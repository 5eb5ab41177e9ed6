// SPDX-License-Identifier: GPL-3.0-or-later
// Gain and noise, measured on words that were decoded. Shaped symbols in noise are so nearly
// Gaussian that nothing but their power can be told from them unaided.
#pragma once

#include "common/sample.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace gr::shaping {

class level_meter
{
public:
    // Symbols; with as many, an error of the gain costs 0.001 dB.
    static constexpr size_t memory = 2048;

    std::optional<double> given_noise; // overrides what is measured

    void forget() { d_count = d_sent = d_both = d_received = 0; }
    bool is_known() const { return d_both > 0; }

    // At most `memory` at a time.
    void add(const sample* received, const sample* sent, size_t count)
    {
        const double kept = 1 - static_cast<double>(count) / memory;
        d_count *= kept;
        d_sent *= kept;
        d_both *= kept;
        d_received *= kept;
        for (size_t i = 0; i < count; ++i) {
            const std::complex<double> x(sent[i]), y(received[i]);
            if (!std::isfinite(std::norm(y)))
                continue;
            ++d_count;
            d_sent += std::norm(x);
            d_both += x.real() * y.real() + x.imag() * y.imag();
            d_received += std::norm(y);
        }
        if (is_known())
            d_noise = std::max((d_received / (gain() * gain()) - d_sent) / d_count, 1e-10);
    }

    double gain() const { return d_both / d_sent; }

    // Beside a signal of power 1. NaN before the first word; forget() keeps it.
    double noise() const { return d_noise; }

private:
    double d_count = 0;
    double d_sent = 0; // sums of products
    double d_both = 0;
    double d_received = 0;
    double d_noise = NAN;
};

} // namespace gr::shaping
