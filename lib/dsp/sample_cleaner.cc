// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/sample_cleaner.h"

#include <volk/volk.h>

#include <algorithm>
#include <array>

namespace gr::shaping {
namespace {

// A level is measured on a group of chips. What is strong for fewer groups in a row is a pulse, and
// what lasts longer is a change of gain.
constexpr double group_chips = 32;
constexpr size_t lasting_groups = 4;
// Over the level. A Gaussian signal exceeds it in one of 100,000 samples.
constexpr float pulse_power = 13;

// Interference that stays below that, or is clipped, shows in the mean power of a few chips. A
// Gaussian signal exceeds this in one of 50,000 such windows.
constexpr double window_chips = 4;
constexpr float window_power = 4.5F;

// What a chip at each distance gets of a hit.
constexpr std::array<float, 4> damage_spread{1, 0.5F, 0.15F, 0.04F};

constexpr double image_memory = 1 << 18; // chips
// No receiver's image is above -18 dB, so more than that is something else.
constexpr double most_squares = 0.25;

} // namespace

sample_cleaner::sample_cleaner(double samples_per_chip) : d_samples_per_chip(samples_per_chip) {}

void sample_cleaner::clean(sample* samples, size_t count)
{
    blank(samples, count);
    cancel_image(samples, count);
}

void sample_cleaner::blank(sample* samples, size_t count)
{
    d_hits.clear();
    const auto groups =
        static_cast<size_t>(static_cast<double>(count) / (group_chips * d_samples_per_chip));
    if (groups < lasting_groups)
        return;
    const auto start = [&](size_t group) { return group * count / groups; };
    d_levels.resize(groups);
    for (size_t group = 0; group < groups; ++group) {
        // Magnitudes, since a pulse would rule a sum of powers.
        const auto* const parts = reinterpret_cast<const float*>(samples + start(group));
        const size_t length = (start(group + 1) - start(group)) / 4 * 8;
        std::array<float, 8> sums{};
        for (size_t i = 0; i < length; i += sums.size())
            for (size_t lane = 0; lane < sums.size(); ++lane)
                sums[lane] += std::abs(parts[i + lane]);
        float mean = 0;
        for (const float sum : sums)
            mean += sum / static_cast<float>(length);
        d_levels[group] = 3.14F * mean * mean; // the power, if the signal is Gaussian
    }
    for (size_t group = 0; group < groups; ++group) {
        float level = 0;
        for (size_t first = group - std::min(group, lasting_groups - 1);
             first <= std::min(group, groups - lasting_groups); ++first)
            level = std::max(level, *std::min_element(d_levels.data() + first,
                                                      d_levels.data() + first + lasting_groups));
        blank_group(samples, start(group), start(group + 1), level);
    }
}

void sample_cleaner::blank_group(sample* samples, size_t first, size_t end, float level)
{
    const float limit = pulse_power * level;
    const auto per_chip = static_cast<float>(1 / d_samples_per_chip);
    constexpr auto windows = static_cast<size_t>(group_chips / window_chips);
    for (size_t window = 0; window < windows; ++window) {
        const size_t from = first + window * (end - first) / windows;
        const size_t to = first + (window + 1) * (end - first) / windows;
        float energy = 0;
        for (size_t i = from; i < to; ++i) {
            const float power = std::norm(samples[i]);
            energy += std::min(power, limit);
            if (power > limit) { // beside it, others were hit and stayed below the limit
                samples[i] = 0;
                d_hits.push_back({static_cast<double>(i), 0, limit * per_chip * per_chip / 2});
            }
        }
        const float mean = energy / static_cast<float>(to - from);
        if (mean > window_power * level)
            d_hits.push_back({static_cast<double>(from + to - 1) / 2, 2 * window_chips,
                              (mean - level) * per_chip / 2});
    }
}

// Signal and noise have no preferred phase, so their squares average to 0. An image of e makes that
// 2 e times their power.
void sample_cleaner::cancel_image(sample* samples, size_t count)
{
    sample squares, energy;
    volk_32fc_x2_dot_prod_32fc_u(&squares, samples, samples, count);
    volk_32fc_x2_conjugate_dot_prod_32fc_u(&energy, samples, samples, count);
    if (energy.real() > 0 && std::isfinite(energy.real())) {
        const double chips = static_cast<double>(count) / d_samples_per_chip;
        d_chips = std::min(d_chips + chips, image_memory);
        d_squares += (std::complex<double>(squares / energy.real()) - d_squares) * chips / d_chips;
    }
    // What chance would give is left alone.
    const double size = std::norm(d_squares);
    const bool is_image = size * d_chips > 8 && size < most_squares * most_squares;
    d_image = is_image ? sample(d_squares / 2.0 * (1 - 8 / (size * d_chips))) : 0;
    const float real = d_image.real(), imag = d_image.imag();
    for (size_t i = 0; is_image && i < count; ++i) {
        const float x = samples[i].real(), y = samples[i].imag();
        samples[i] = {x - real * x - imag * y, y - imag * x + real * y};
    }
}

void sample_cleaner::add_damage(double first, double step, size_t count, float* variances) const
{
    constexpr auto reach = static_cast<long>(damage_spread.size()) - 1;
    for (const auto& [place, chips, variance] : d_hits) {
        const long from = std::lround((place - first) / step - chips / 2);
        const long to = std::lround((place - first) / step + chips / 2);
        for (long chip = std::max(from - reach, 0L);
             chip <= std::min(to + reach, static_cast<long>(count) - 1); ++chip)
            variances[chip] += variance * damage_spread[std::max({from - chip, chip - to, 0L})];
    }
}

} // namespace gr::shaping
