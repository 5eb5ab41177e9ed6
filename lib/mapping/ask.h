// SPDX-License-Identifier: GPL-3.0-or-later
// One part, I or Q, of a square QAM constellation, and its soft bits.
//
// A label's level 0 is the sign, 1 for positive. The other levels are the Gray code of the
// amplitude's number, from its highest bit on.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

namespace gr::shaping {

constexpr size_t most_levels = 5;
// By levels - 1.
constexpr std::array<const char*, most_levels> modulation_names{"qpsk", "qam16", "qam64", "qam256",
                                                                "qam1024"};

// Refuses an unknown one.
size_t levels_of(const std::string& modulation);

constexpr unsigned gray(unsigned number) { return number ^ number >> 1; }

// The noise power beside a signal of power 1. Refuses what is no Es/N0.
double noise_at(double snr_db);

// Two parts have a mean power of 1.
class ask
{
public:
    // An empty pmf is uniform.
    explicit ask(size_t levels, std::vector<double> amplitude_pmf = {});

    size_t levels() const { return d_levels; }
    const std::vector<double>& pmf() const { return d_pmf; }
    float unit() const { return d_unit; } // the amplitude 1
    float value(unsigned label) const { return d_values[label]; }

    // The largest magnitude of a complex symbol that is ever sent.
    float peak() const;

private:
    size_t d_levels;
    std::vector<double> d_pmf;
    float d_unit;
    std::array<float, 1 << most_levels> d_values{};
};

class ask_demapper
{
public:
    using outputs = std::array<float*, most_levels>;

    // `noise` is the power of both parts together.
    ask_demapper(const ask& part, double noise);

    double noise() const { return d_noise; }

    // Writes out[level][i * stride] for values[i] / gain. What is not finite leaves the prior.
    void demap(const float* values, size_t count, float gain, const outputs& out,
               size_t stride = 1) const;

    // The same for one value, which has been multiplied by scale_for() the gain.
    float scale_for(float gain) const;
    template <size_t levels>
    void look_up(float scaled, const outputs& out, size_t index) const
    {
        const auto bins = static_cast<float>(d_bins);
        const float place = scaled + bins / 2;
        const bool is_usable = std::abs(place) < 1e20F;
        const int bin = static_cast<int>(is_usable ? std::clamp(place, 0.F, bins - 1) : bins);
        const float beyond = is_usable ? place - static_cast<float>(bin) : 0;
        const line* const lines = &d_table[bin * levels];
        for (size_t level = 0; level < levels; ++level)
            out[level][index] = lines[level].start + beyond * lines[level].slope;
    }

private:
    struct line {
        float start;
        float slope;
    };

    template <size_t levels>
    void demap_levels(const float* values, size_t count, float scale, outputs out,
                      size_t stride) const;

    size_t d_levels;
    double d_noise;
    float d_unit;
    size_t d_bins;
    std::vector<line> d_table; // by bin and level; a last bin holds the prior
};

} // namespace gr::shaping
