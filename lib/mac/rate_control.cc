// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/rate_control.h"

#include "common/require.h"
#include "link/packet_modes.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::shaping {
namespace {

// A longer memory knows a fading channel better, and follows its mean more slowly.
constexpr double memory_ticks = 1500;
constexpr size_t most_reports = 256;

// A channel is steady if so many reports, over so long, lie this near to their mean.
constexpr size_t steady_reports = 4;
constexpr double steady_ticks = 150;
constexpr double steady_db = 1.2;

// The margin settles where 2 % of the words are lost. The higher it is, the faster it falls, so
// that losses which no margin cures do not drive it up for ever.
constexpr double loss_step_db = 0.1;
constexpr double success_step_db = 0.002;
constexpr double least_margin_db = -1.5, most_margin_db = 10;

// It moves no further than this from a margin whose results are known, whatever the delay.
constexpr double most_rise_db = 0.4, most_fall_db = 0.15;

// Over this range below the SNR that a mode needs, its words go from all good to all lost.
constexpr double waterfall_db = 0.5;

// A report is of one instant, and a word has to get through the worst of many.
constexpr double fading_margin_db = 0.75;

constexpr double safe_db = 3;
constexpr unsigned highest_safe_mode = 28; // higher ones save little beside the preamble

} // namespace

rate_control::rate_control(std::vector<unsigned> modes, double tick_s)
    : d_modes(std::move(modes)), d_tick_s(tick_s)
{
    if (d_modes.empty()) {
        d_modes.resize(packet_modes);
        std::iota(d_modes.begin(), d_modes.end(), 0);
    }
    std::sort(d_modes.begin(), d_modes.end());
    require(d_modes.back() < packet_modes, "modes has ", d_modes.back(), "; use 0 to ",
            packet_modes - 1);
}

void rate_control::note_snr(double time_s, double snr_db, double delay_s)
{
    d_reports.push_back({time_s, snr_db});
    while (d_reports.size() > most_reports ||
           d_reports.front().time_s < time_s - memory_ticks * d_tick_s)
        d_reports.pop_front();
    d_is_steady = look_steady();
    if (!d_is_steady)
        look_fading(delay_s);
}

void rate_control::forget_snrs()
{
    d_reports.clear();
    d_outlook_db.clear();
}

bool rate_control::look_steady()
{
    double mean_db = d_reports.back().snr_db, since_s = 0;
    size_t count = 0;
    for (auto older = d_reports.rbegin();
         older != d_reports.rend() && std::abs(older->snr_db - mean_db) < steady_db; ++older) {
        mean_db += (older->snr_db - mean_db) / static_cast<double>(++count);
        since_s = d_reports.back().time_s - older->time_s;
    }
    d_outlook_db = {mean_db};
    return count == d_reports.size() ||
           (count >= steady_reports && since_s >= steady_ticks * d_tick_s);
}

// Regresses each report on the one that was known a delay before it. Slow fading is then followed,
// and fast fading is met with its distribution.
void rate_control::look_fading(double delay_s)
{
    std::vector<std::pair<double, double>> pairs;
    double mean_db = 0;
    size_t known = 0;
    for (const report& later : d_reports) {
        while (known + 1 < d_reports.size() &&
               d_reports[known + 1].time_s <= later.time_s - delay_s)
            ++known;
        pairs.emplace_back(d_reports[known].snr_db, later.snr_db);
        mean_db += later.snr_db / static_cast<double>(d_reports.size());
    }
    double covariance = 0, variance = 1e-9;
    for (const auto& [before_db, after_db] : pairs) {
        covariance += (before_db - mean_db) * (after_db - mean_db);
        variance += (before_db - mean_db) * (before_db - mean_db);
    }
    const double slope = std::clamp(covariance / variance, 0.0, 1.0);
    d_outlook_db.clear();
    for (const auto& [before_db, after_db] : pairs)
        d_outlook_db.push_back(after_db + slope * (d_reports.back().snr_db - before_db) -
                               fading_margin_db);
    std::sort(d_outlook_db.begin(), d_outlook_db.end());
}

void rate_control::note_word(bool has_arrived, double margin_db)
{
    if (!d_is_steady)
        return;
    const double fall_db = success_step_db * (1 + 2 * std::max(d_margin_db, 0.0));
    if (has_arrived && d_margin_db > margin_db - most_fall_db)
        d_margin_db = std::max(d_margin_db - fall_db, least_margin_db);
    else if (!has_arrived && d_margin_db < margin_db + most_rise_db)
        d_margin_db = std::min(d_margin_db + loss_step_db, most_margin_db);
}

unsigned rate_control::best_mode(size_t word_bytes, double spare_db) const
{
    unsigned best = d_modes.front();
    double most = 0;
    for (const unsigned mode : d_modes) {
        const double needed_db =
            packet_needed_snr_db(mode, std::min(word_bytes, most_word_bytes(mode))) + d_margin_db +
            spare_db;
        auto snr_db =
            std::lower_bound(d_outlook_db.begin(), d_outlook_db.end(), needed_db - waterfall_db);
        double good = 0;
        for (; snr_db != d_outlook_db.end() && *snr_db < needed_db; ++snr_db)
            good += 1 - (needed_db - *snr_db) / waterfall_db;
        good += static_cast<double>(d_outlook_db.end() - snr_db);
        if (good * packet_rate(mode) > most) {
            most = good * packet_rate(mode);
            best = mode;
        }
    }
    return best;
}

unsigned rate_control::safe_mode(size_t word_bytes) const
{
    if (!knows_snr())
        return 0;
    const double snr_db =
        d_outlook_db[d_outlook_db.size() / 20] - std::max(d_margin_db, 0.0) - safe_db;
    unsigned mode = highest_safe_mode;
    while (mode > 0 && packet_needed_snr_db(mode, word_bytes) > snr_db)
        --mode;
    return mode;
}

} // namespace gr::shaping
