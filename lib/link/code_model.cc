// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/code_model.h"

#include "ldpc/families/syndrome.h"

#include <algorithm>
#include <cmath>

namespace gr::shaping {
namespace {

code_model syndrome_model(const syndrome_length& length, uint32_t rows)
{
    const auto above = std::find_if(syndrome_thresholds.begin() + 1, syndrome_thresholds.end(),
                                    [&](const syndrome_threshold& t) { return t.rows >= rows; });
    const syndrome_threshold& below = *(above - 1);
    const double share =
        std::log(1.0 * rows / below.rows) / std::log(1.0 * above->rows / below.rows);
    code_model model{syndrome_name(length, rows), length.k, length.k + length.k / 256 * rows, true};
    for (size_t i = 0; i < model.terms.size(); ++i)
        model.terms[i] = below.terms[i] + share * (above->terms[i] - below.terms[i]);
    model.terms[0] += model.terms[3] * std::pow(0x1p14 / length.k, 2.0 / 3);
    return model;
}

} // namespace

double code_model::failures(const doubt& data, const doubt& checks) const
{
    const auto m = static_cast<double>(n - k);
    const double of_data = static_cast<double>(k) * data.bits;
    const double of_checks = known_checks ? 0 : m * checks.bits;
    const double total = of_data + of_checks;
    if (total < 1e-6 * m)
        return 0;
    const double evenness = (of_data * data.evenness + of_checks * checks.evenness) / total;
    const double imbalance = (checks.bits - data.bits) / (checks.bits + data.bits);
    // The caps keep the fit from promising more than capacity where it was not measured.
    const double bend = known_checks ? terms[2] * evenness * evenness
                                     : std::min((terms[2] + terms[3] * imbalance) * imbalance, 0.0);
    const double limit = std::min(terms[0] + terms[1] * evenness + bend, -0.02);
    const waterfall_width& width = known_checks ? syndrome_width : noisy_width;
    const double variance = static_cast<double>(k) * data.variance +
                            (known_checks ? 0 : m * (checks.variance + checks.between));
    // Rare errors are a Poisson count, whose square root is close to Gaussian.
    const double load = total / m / std::exp(limit);
    const double spread = width.of_channel * variance / (total * total) * load +
                          width.of_decoder / m +
                          width.of_model * std::pow(static_cast<double>(k) / m, 2) + 2e-5;
    return std::erfc(2 * (1 - std::sqrt(load)) / std::sqrt(2 * spread)) / 2;
}

const code_models& syndrome_models()
{
    static const code_models all = [] {
        code_models families;
        for (const syndrome_length& length : syndrome_lengths) {
            auto& family = families.emplace_back();
            for (uint32_t rows = fewest_syndrome_rows; rows <= most_syndrome_rows; ++rows)
                family.push_back(syndrome_model(length, rows));
        }
        return families;
    }();
    return all;
}

const code_models& noisy_models()
{
    static const code_models all = [] {
        code_models families(2);
        for (const noisy_threshold& t : noisy_thresholds)
            families[t.n > 20000 ? 1 : 0].push_back({t.name, t.k, t.n, false, t.terms});
        return families;
    }();
    return all;
}

code_model model_of(const ldpc_code& code)
{
    const auto distance = [&](const noisy_threshold& t) {
        const double rates = 1.0 * t.k / t.n - static_cast<double>(code.k()) / code.n();
        return t.name == code.name() ? -1 : std::abs(rates);
    };
    const noisy_threshold& nearest =
        *std::min_element(noisy_thresholds.begin(), noisy_thresholds.end(),
                          [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
    code_model model{code.name(), code.k(), code.n(), false, nearest.terms};
    if (nearest.name != code.name())
        model.terms[0] -= 0.1;
    return model;
}

} // namespace gr::shaping
