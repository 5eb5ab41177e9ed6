// SPDX-License-Identifier: GPL-3.0-or-later
#include "mapping/ask.h"

#include "common/decibels.h"
#include "common/require.h"
#include "mapping/exact_demapper.h"
#include "matching/ghc.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::shaping {
namespace {

// The table is made of straight lines. Its corners lie on every point and every boundary.
constexpr size_t bins_per_unit = 8;
constexpr size_t margin_units = 8;

} // namespace

size_t levels_of(const std::string& modulation)
{
    const auto* const found =
        std::find(modulation_names.begin(), modulation_names.end(), modulation);
    require(found != modulation_names.end(), "modulation is '", modulation,
            "'; it must be qpsk, qam16, qam64, qam256 or qam1024");
    return found - modulation_names.begin() + 1;
}

double noise_at(double snr_db)
{
    require(std::abs(snr_db) <= 200, "Es/N0 is ", snr_db, " dB; it must be from -200 to 200");
    return power_ratio(-snr_db);
}

ask::ask(size_t levels, std::vector<double> amplitude_pmf)
    : d_levels(levels), d_pmf(std::move(amplitude_pmf))
{
    const unsigned amplitudes = 1 << (levels - 1);
    if (d_pmf.empty())
        d_pmf.assign(amplitudes, 1.0 / amplitudes);
    require(d_pmf.size() == amplitudes, "the pmf has ", d_pmf.size(), " values, but ",
            modulation_names[levels - 1], " has ", amplitudes, " amplitudes");
    check_pmf(d_pmf);
    double energy = 0;
    for (unsigned number = 0; number < amplitudes; ++number)
        energy += d_pmf[number] * (2 * number + 1) * (2 * number + 1);
    d_unit = static_cast<float>(1 / std::sqrt(2 * energy));
    for (unsigned number = 0; number < amplitudes; ++number) {
        d_values[amplitudes + gray(number)] = d_unit * static_cast<float>(2 * number + 1);
        d_values[gray(number)] = -d_values[amplitudes + gray(number)];
    }
}

float ask::peak() const
{
    const auto used =
        d_pmf.rend() - std::find_if(d_pmf.rbegin(), d_pmf.rend(), [](double p) { return p > 0; });
    return std::sqrt(2.F) * d_unit * static_cast<float>(2 * used - 1);
}

ask_demapper::ask_demapper(const ask& part, double noise)
    : d_levels(part.levels()), d_noise(noise), d_unit(part.unit()),
      d_bins(2 * bins_per_unit * (2 * part.pmf().size() + margin_units))
{
    const exact_demapper exact(part);
    const double variance = noise / 2 / d_unit / d_unit;
    const auto corner = [&](size_t bin) {
        const double from_middle = static_cast<double>(bin) - static_cast<double>(d_bins) / 2;
        return exact.llrs(from_middle / bins_per_unit, variance);
    };
    auto next = corner(0);
    for (size_t bin = 0; bin < d_bins; ++bin) {
        const auto start = std::exchange(next, corner(bin + 1));
        for (size_t level = 0; level < d_levels; ++level)
            d_table.push_back({start[level], next[level] - start[level]});
    }
    const auto prior = exact.llrs(0, INFINITY);
    for (size_t level = 0; level < d_levels; ++level)
        d_table.push_back({prior[level], 0});
}

template <size_t levels>
void ask_demapper::demap_levels(const float* values, size_t count, float scale, outputs out,
                                size_t stride) const
{
    for (size_t i = 0; i < count; ++i)
        look_up<levels>(values[i] * scale, out, i * stride);
}

float ask_demapper::scale_for(float gain) const { return bins_per_unit / (gain * d_unit); }

void ask_demapper::demap(const float* values, size_t count, float gain, const outputs& out,
                         size_t stride) const
{
    constexpr std::array by_levels{&ask_demapper::demap_levels<1>, &ask_demapper::demap_levels<2>,
                                   &ask_demapper::demap_levels<3>, &ask_demapper::demap_levels<4>,
                                   &ask_demapper::demap_levels<5>};
    (this->*by_levels[d_levels - 1])(values, count, scale_for(gain), out, stride);
}

} // namespace gr::shaping
