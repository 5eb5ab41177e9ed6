// SPDX-License-Identifier: GPL-3.0-or-later
#include "mapping/exact_demapper.h"

namespace gr::shaping {
namespace {

// For a bit that the pmf leaves no choice of.
constexpr double certain = 100;
// Keeps soft bits finite, since the decoder takes an infinite one for a known bit.
constexpr double surest = 1e30;
// A point whose logarithm is this far below the likeliest would underflow.
constexpr double negligible = -700;

} // namespace

exact_demapper::exact_demapper(const ask& part) : d_levels(part.levels()), d_unit(part.unit())
{
    const auto amplitudes = static_cast<unsigned>(part.pmf().size());
    for (const unsigned sign : {0U, 1U})
        for (unsigned number = 0; number < amplitudes; ++number)
            if (part.pmf()[number] > 0)
                d_points.push_back({(2.0 * sign - 1) * (2 * number + 1),
                                    std::log(part.pmf()[number]),
                                    sign * amplitudes + gray(number)});
}

std::array<float, most_levels> exact_demapper::llrs(double value, double variance) const
{
    // ln P(x) p(y | x), up to a term that all points share.
    std::array<double, 1 << most_levels> logs;
    const double precision = 1 / variance;
    double top = -HUGE_VAL;
    for (size_t i = 0; i < d_points.size(); ++i) {
        const point& x = d_points[i];
        logs[i] = x.log_prior + x.value * (value - x.value / 2) * precision;
        top = std::max(top, logs[i]);
    }
    std::array<double, 1 << most_levels> weights;
    for (size_t i = 0; i < d_points.size(); ++i)
        weights[i] = logs[i] - top > negligible ? std::exp(logs[i] - top) : 0;

    std::array<float, most_levels> result{};
    for (size_t level = 0; level < d_levels; ++level) {
        const auto bit_of = [&](size_t i) {
            return d_points[i].label >> (d_levels - 1 - level) & 1;
        };
        std::array<double, 2> sums{};
        for (size_t i = 0; i < d_points.size(); ++i)
            sums[bit_of(i)] += weights[i];
        if (sums[0] > 0 && sums[1] > 0) {
            result[level] = static_cast<float>(std::log(sums[1] / sums[0]));
            continue;
        }
        // One sum has underflowed, and its largest term stands for it.
        const unsigned likely = sums[1] > 0 ? 1 : 0;
        double rival = -HUGE_VAL;
        for (size_t i = 0; i < d_points.size(); ++i)
            rival = bit_of(i) == likely ? rival : std::max(rival, logs[i]);
        const double size =
            std::isinf(rival) ? certain : std::min(top - rival + std::log(sums[likely]), surest);
        result[level] = static_cast<float>(likely == 1 ? size : -size);
    }
    return result;
}

void exact_demapper::demap(sample symbol, double noise, const ask_demapper::outputs& out,
                           size_t index) const
{
    const bool is_erased = !std::isfinite(symbol.real()) || !std::isfinite(symbol.imag());
    const double variance = noise / 2 / d_unit / d_unit;
    size_t place = 2 * index;
    for (const float value : {symbol.real(), symbol.imag()}) {
        const auto found = is_erased ? llrs(0, HUGE_VAL) : llrs(value / d_unit, variance);
        for (size_t level = 0; level < d_levels; ++level)
            out[level][place] = found[level];
        ++place;
    }
}

} // namespace gr::shaping
