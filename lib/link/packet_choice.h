// SPDX-License-Identifier: GPL-3.0-or-later
// The packet that stands in for a burst of a QAM link. SNRs here are Es/N0 at the power that a
// signal has before peak reduction.
#pragma once

#include <cstddef>
#include <optional>

namespace gr::shaping {

// What the best known links of that rate need through the modem, so that no link needs less. At a
// fixed gain, the link is `level_db` stronger than the default signal.
double least_link_snr_db(double rate, double level_db);

// From which on a word arrives, at the mode's usual peak limit or any higher one.
double packet_word_snr_db(size_t mode, size_t word_bytes);

struct packet_shape {
    size_t mode;
    size_t words;
    size_t word_bytes;
    double peak_limit_db;
};

// The shortest for so many bytes that is no stronger than a signal of that peak limit, and arrives
// where that signal has that SNR. Nothing if the SNR is too low for packets.
std::optional<packet_shape> choose_packet(size_t bytes, double snr_db, double peak_limit_db);

} // namespace gr::shaping
