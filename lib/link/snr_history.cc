// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/snr_history.h"

#include "common/decibels.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace gr::shaping {
namespace {

constexpr size_t group_segments = 8;
constexpr size_t frame_groups = 4; // about the shortest frame that is ever chosen
constexpr size_t most_groups = 4096;

// Measuring alone puts the worst frame of a steady channel up to this far below the mean, and
// further where the signal is no stronger than the noise.
double chance_db(double mean_db) { return 1 + 0.6 * power_ratio(-mean_db); }

// A longer run meets deeper fades than were seen, and a receiver loses by following them.
constexpr double fade_factor = 1.3;

double decibels(double ratio) { return power_db(std::max(ratio, 1e-6)); }

} // namespace

snr_history::group& snr_history::group::operator+=(const group& other)
{
    snr += other.snr;
    bits += other.bits;
    segments += other.segments;
    return *this;
}

double snr_history::group::mean_db() const { return decibels(snr / static_cast<double>(segments)); }

double snr_history::group::equivalent_db() const
{
    return decibels(shannon_snr(bits / static_cast<double>(segments)));
}

void snr_history::add(double snr)
{
    if (!(snr >= 0 && std::isfinite(snr)))
        return;
    if (d_groups.empty() || d_groups.back().segments == group_segments)
        d_groups.emplace_back();
    if (d_groups.size() > most_groups)
        d_groups.pop_front();
    d_groups.back() += {snr, std::log2(1 + snr), 1};
}

std::optional<double> snr_history::dependable_snr_db() const
{
    if (d_groups.empty())
        return {};
    group all;
    for (const group& each : d_groups)
        all += each;
    std::vector<double> frames;
    const size_t length = std::min(frame_groups, d_groups.size());
    for (size_t first = 0; first + length <= d_groups.size(); ++first) {
        group frame;
        for (size_t i = first; i < first + length; ++i)
            frame += d_groups[i];
        frames.push_back(frame.equivalent_db());
    }
    const auto worst = frames.begin() + frames.size() / 1000;
    std::nth_element(frames.begin(), worst, frames.end());
    const double drop_db = std::max(all.mean_db() - *worst, 0.0);
    const double fade_db =
        std::clamp(3 * (drop_db - chance_db(all.mean_db())), 0.0, fade_factor * drop_db);
    return std::min(all.equivalent_db(), all.mean_db() - fade_db);
}

} // namespace gr::shaping
