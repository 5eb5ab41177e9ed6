// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/packet_modes.h"

#include <algorithm>
#include <cmath>

namespace gr::shaping {
namespace {

// The full-scale SNR at which half of all words fail, from bench_packet_modes. It hardly depends on
// their size. Mode 0 has the one that keeps the preamble safe instead.
struct anchor {
    size_t mode;
    double snr_db;
};
constexpr anchor halfway[] = {{0, 0.3},
                              {6, 1.45},
                              {12, 3.85},
                              {20, 6.9},
                              {22, 7.8},
                              {23, 8.25},
                              {34, 10.9},
                              {48, 14.65},
                              {50, 15.25},
                              {51, 15.6},
                              {62, 18.2},
                              {78, 21.95},
                              {80, 22.6},
                              {81, 22.9},
                              {94, 25.7},
                              {111, 29.6},
                              {112, 30.1},
                              {124, 32.7},
                              {packet_modes - 1, 36.4}};

} // namespace

double packet_peak_limit_db(size_t mode)
{
    return std::round(10 * std::max(2.5, 0.7 + 0.62 * packet_rate(mode))) / 10;
}

double packet_needed_snr_db(size_t mode, size_t word_bytes)
{
    const anchor* above = &halfway[1];
    while (above->mode < std::min(mode, packet_modes - 1))
        ++above;
    const anchor& below = *(above - 1);
    const double share =
        static_cast<double>(mode - below.mode) / static_cast<double>(above->mode - below.mode);
    const double waterfall_db =
        0.4 + 0.07 * packet_rate(mode) + 30 / std::sqrt(static_cast<double>(word_bits(word_bytes)));
    return below.snr_db + share * (above->snr_db - below.snr_db) + waterfall_db;
}

} // namespace gr::shaping
