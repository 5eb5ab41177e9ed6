// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/packet_choice.h"

#include "common/bits.h"
#include "common/decibels.h"
#include "link/air_facts.h"
#include "link/packet_modes.h"
#include "link/qam_choice.h"

#include <algorithm>
#include <cmath>

namespace gr::shaping {
namespace {

// For echoes and offsets, and for a packet having several words. A packet is mostly overhead, so a
// decibel costs it little air time.
constexpr double margin_db = 1;
// Carrier and gain are known less well in a shorter packet, and the denser constellations feel that
// more. Its symbols are so few that it can afford a further margin.
constexpr double long_packet_bytes = 1200;
// Below this, offsets and echoes cost about one packet in a hundred in any mode.
constexpr double lowest_snr_db = 1;
constexpr double highest_peak_limit_db = 20;

double shannon_db(double rate) { return power_db(shannon_snr(rate)); }

double further_margin_db(size_t bytes, double snr_db)
{
    const double shortness = std::max(1 - static_cast<double>(bytes) / long_packet_bytes, 0.0);
    const double for_echoes_db = 0.07 * std::max(snr_db - 17, 0.0);
    return std::max(shortness * std::min(0.4 * snr_db, 1.5 + 0.1 * snr_db), for_echoes_db);
}

// The least SNR at which `rate_at` reaches the rate. Below its range, Shannon's curve goes on.
template <class Rate>
double snr_for(double rate, const Rate& rate_at)
{
    constexpr double rounding = 1e-3; // of a rate, to whole bits per frame
    double low = lowest_qam_snr_db, high = 60;
    if (rate < rate_at(low))
        return low + shannon_db(rate) - shannon_db(rate_at(low));
    const double wanted = std::min(rate - rounding, rate_at(high));
    while (high - low > 0.01) {
        const double middle = (low + high) / 2;
        (rate_at(middle) >= wanted ? high : low) = middle;
    }
    return low;
}

} // namespace

double least_link_snr_db(double rate, double level_db)
{
    const auto by_mean = [](double at) { return best_point(qam_points, bare_snr_db(at)).rate; };
    const auto by_peak = [](double at) { return best_point(peak_limited_points, at).rate; };
    return std::max(snr_for(rate, by_mean), snr_for(rate, by_peak) + level_db);
}

double packet_word_snr_db(size_t mode, size_t word_bytes)
{
    return packet_needed_snr_db(mode, word_bytes) + amplitude_db(largest_sample) -
           packet_peak_limit_db(mode);
}

std::optional<packet_shape> choose_packet(size_t bytes, double snr_db, double peak_limit_db)
{
    if (snr_db < lowest_snr_db || peak_limit_db > highest_peak_limit_db)
        return {};
    std::optional<packet_shape> best;
    size_t fewest_groups = SIZE_MAX;
    for (size_t mode = 0; mode < packet_modes; ++mode) {
        const size_t words = divide_up(bytes, most_word_bytes(mode));
        const packet_shape shape{mode, words, divide_up(bytes, words),
                                 std::max(peak_limit_db, packet_peak_limit_db(mode))};
        const size_t groups =
            divide_up(words * word_symbols(mode, shape.word_bytes), symbols_between_pilots);
        const double own_snr_db = snr_db + peak_limit_db - shape.peak_limit_db;
        const double spare_db = margin_db + further_margin_db(bytes, snr_db);
        if (groups < fewest_groups &&
            packet_word_snr_db(mode, shape.word_bytes) + spare_db <= own_snr_db) {
            best = shape;
            fewest_groups = groups;
        }
    }
    return best;
}

} // namespace gr::shaping
