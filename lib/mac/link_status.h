// SPDX-License-Identifier: GPL-3.0-or-later
// What one station knows of a two-way link.
#pragma once

#include <cstdint>
#include <limits>
#include <string>

namespace gr::shaping {

// Counts are totals since this station started.
struct direction_status {
    // The full-scale SNR at the receiving end. NaN until it has been measured.
    double snr_db = std::numeric_limits<double>::quiet_NaN();
    unsigned mode = 0;            // of the packets that carry data; see packet_modes.h
    double rate = 0;              // of that mode, in bits per symbol
    double goodput_bps = 0;       // bits of frames that arrived, over the latest second
    uint64_t frames = 0;          // that arrived; the sender counts them when they are acknowledged
    uint64_t bytes = 0;           // of those frames
    uint64_t retransmissions = 0; // of words
    uint64_t dropped = 0;         // frames; receiving, those that were cut off half way
};

struct link_status {
    bool connected = false;
    std::string peer_call; // printable ASCII; empty if the peer has none
    direction_status sending, receiving;
    double round_trip_s = std::numeric_limits<double>::quiet_NaN(); // NaN until it is measured
    uint64_t queued_bytes = 0;    // taken by offer(), and not yet sent for the first time
    uint64_t foreign_packets = 0; // from this station itself, a third one, or another version
};

} // namespace gr::shaping
