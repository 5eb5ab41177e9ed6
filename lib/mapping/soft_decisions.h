// SPDX-License-Identifier: GPL-3.0-or-later
// The mean of what may have been sent, given a noisy QAM symbol.
#pragma once

#include "common/sample.h"
#include "mapping/ask.h"

#include <algorithm>
#include <cmath>

namespace gr::shaping {

class soft_decisions
{
public:
    explicit soft_decisions(ask part) : d_part(std::move(part)) {}

    // The symbols must be finite. `noise` is the power of both parts together.
    void decide(const sample* symbols, size_t count, double noise, sample* means)
    {
        const std::vector<float>& table = table_for(noise);
        const float scale = bins_per_unit / d_part.unit();
        const auto last = static_cast<float>(table.size() - 2);
        const auto mean_of = [&](float value) {
            const float place = std::min(std::abs(value) * scale, last);
            const auto bin = static_cast<size_t>(place);
            const float beyond = place - static_cast<float>(bin);
            return std::copysign(table[bin] + beyond * (table[bin + 1] - table[bin]), value);
        };
        for (size_t i = 0; i < count; ++i)
            means[i] = {mean_of(symbols[i].real()), mean_of(symbols[i].imag())};
    }

private:
    static constexpr size_t bins_per_unit = 8;
    // Tables are made as they are needed, for each half of an octave of noise, from 12 dB above the
    // signal down.
    static constexpr long tables = 36;

    const std::vector<float>& table_for(double noise)
    {
        const long number = std::clamp(std::lround(8 - 2 * std::log2(noise)), 0L, tables - 1);
        std::vector<float>& table = d_tables[number];
        const double variance =
            std::exp2((8 - static_cast<double>(number)) / 2) / 2 / std::pow(d_part.unit(), 2);
        const size_t bins = bins_per_unit * (2 * d_part.pmf().size() + 6);
        while (table.size() < bins)
            table.push_back(
                d_part.unit() *
                exact_mean(static_cast<double>(table.size()) / bins_per_unit, variance));
        return table;
    }

    // In units.
    float exact_mean(double value, double variance) const
    {
        const std::vector<double>& pmf = d_part.pmf();
        double nearest = INFINITY;
        for (size_t number = 0; number < pmf.size(); ++number)
            if (pmf[number] > 0)
                nearest =
                    std::min(nearest, std::pow(value - static_cast<double>(2 * number + 1), 2));
        double sum = 0, total = 0;
        for (size_t point = 0; point < 2 * pmf.size(); ++point) {
            const double sent = (point % 2 == 0 ? 1 : -1) * static_cast<double>(point | 1);
            const double exponent = (nearest - std::pow(value - sent, 2)) / (2 * variance);
            const double weight =
                exponent > -30 && pmf[point / 2] > 0 ? pmf[point / 2] * std::exp(exponent) : 0;
            sum += weight * sent;
            total += weight;
        }
        return static_cast<float>(sum / total);
    }

    ask d_part;
    std::array<std::vector<float>, tables> d_tables;
};

} // namespace gr::shaping
