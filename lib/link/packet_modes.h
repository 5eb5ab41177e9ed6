// SPDX-License-Identifier: GPL-3.0-or-later
// The modes of packets. A mode's number is a format: docs/packets.md is the specification.
#pragma once

#include <gnuradio/shaping/api.h>

#include <cstddef>
#include <cstdint>

namespace gr::shaping {

// Modes count from 0, and each carries a sixteenth of a bit per symbol more than the one before.
constexpr size_t packet_modes = 141;

constexpr double packet_rate(size_t mode) { return static_cast<double>(mode + 4) / 16; }

// As in ask. Each constellation serves up to the rate at which the next needs less SNR.
constexpr size_t packet_levels(size_t mode)
{
    return mode <= 22 ? 1 : mode <= 50 ? 2 : mode <= 80 ? 3 : mode <= 111 ? 4 : 5;
}

// 5G has its lowest code rates for short words only.
constexpr size_t most_word_bytes(size_t mode) { return mode <= 6 ? 474 : 1052; }

// With its CRC.
constexpr size_t word_bits(size_t bytes) { return 8 * (bytes + 4); }
constexpr size_t word_symbols(size_t mode, size_t bytes)
{
    return (16 * word_bits(bytes) + mode + 3) / (mode + 4);
}

// The rest is no part of the format.

// The one with which the mode needs least at a fixed gain; see burst_level.h.
SHAPING_API double packet_peak_limit_db(size_t mode);

// At that peak limit, a few words in a thousand fail at most at this full-scale SNR, in white
// noise.
SHAPING_API double packet_needed_snr_db(size_t mode, size_t word_bytes);

} // namespace gr::shaping
