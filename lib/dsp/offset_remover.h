// SPDX-License-Identifier: GPL-3.0-or-later
// Takes a receiver's DC offset out of its samples.
#pragma once

#include "common/sample.h"

#include <algorithm>
#include <array>

namespace gr::shaping {

// The offset is the mean of many samples. A mean over N chips also takes 1 / 2N of a signal's power
// for an offset, which would limit the SNR. So a long one is used while a short one agrees with it.
class offset_remover
{
public:
    static constexpr size_t block = 64;

    explicit offset_remover(double samples_per_chip)
        : d_short_blocks(short_chips * samples_per_chip / block),
          d_long_blocks(long_chips * samples_per_chip / block)
    {
    }

    // A block at a time. Parts that are not finite, or would overflow later, become 0.
    void remove(sample* samples)
    {
        auto* const parts = reinterpret_cast<float*>(samples);
        std::array<float, 8> sums{}, squares{};
        const std::array<float, 2> offset{static_cast<float>(d_long.real()),
                                          static_cast<float>(d_long.imag())};
        for (size_t i = 0; i < 2 * block; i += sums.size()) {
            for (size_t lane = 0; lane < sums.size(); ++lane) {
                const float part = std::abs(parts[i + lane]) < 1e15F ? parts[i + lane] : 0;
                parts[i + lane] = part;
                sums[lane] += part;
                squares[lane] += (part - offset[lane % 2]) * (part - offset[lane % 2]);
            }
        }
        std::complex<double> mean;
        double power = 1e-30;
        for (size_t lane = 0; lane < sums.size(); lane += 2) {
            mean += std::complex<double>(sums[lane], sums[lane + 1]) / double{block};
            power += (double{squares[lane]} + squares[lane + 1]) / block;
        }
        update(mean, power);
        // What chance would give is left alone, or a packet at the very start would suffer.
        const double chance = 4 * d_short_blocks / short_chips / d_weight;
        const sample removed(std::norm(d_long) > chance ? d_long * (1 - chance / std::norm(d_long))
                                                        : 0);
        for (size_t i = 0; i < block; ++i)
            samples[i] -= removed;
    }

private:
    static constexpr double short_chips = 4096;
    static constexpr double long_chips = 1 << 17;

    // A quiet block tells more than a loud one.
    void update(std::complex<double> mean, double power)
    {
        d_blocks = std::min(d_blocks + 1, d_short_blocks);
        d_short += (mean - d_short) / d_blocks;
        d_power += (power - d_power) / d_blocks;
        const double weight = 1 / std::max(power, d_power);
        d_weight = std::min(d_weight + weight, d_long_blocks * weight);
        d_long += (mean - d_long) * (weight / d_weight);
        if (std::norm(d_short - d_long) > 8 * d_power / short_chips * (d_short_blocks / d_blocks) ||
            d_blocks == 1) {
            d_long = d_short;
            d_weight = d_blocks * weight;
        }
        // In digital silence they would decay into denormal numbers, which are slow.
        for (std::complex<double>* offset : {&d_short, &d_long})
            if (std::norm(*offset) < 1e-30)
                *offset = 0;
    }

    double d_short_blocks;
    double d_long_blocks;
    double d_blocks = 0;
    double d_power = 0;
    double d_weight = 0; // of the long mean
    std::complex<double> d_short;
    std::complex<double> d_long;
};

} // namespace gr::shaping
