// SPDX-License-Identifier: GPL-3.0-or-later
// A short kind of burst, whose coded header names its mode. docs/packets.md is the specification.
#pragma once

#include "link/packet_modes.h"
#include "modem/burst/waveform.h"

#include <optional>

namespace gr::shaping {

struct packet_header {
    // What the words hold. Receivers pass over kinds that they do not know.
    enum content : uint8_t { chain = 0, link = 1 };

    static constexpr size_t size = 8; // bytes, with its CRC

    static constexpr size_t silence_before = 8;
    static constexpr size_t preamble_chips = waveform::segment_chips;
    static constexpr size_t known_chips =
        preamble_chips + waveform::segment_chips; // with the header
    static constexpr size_t silence_after = 48;   // which lets a receiver finish without the next
    static constexpr size_t most_symbols = 1 << 16;

    uint8_t kind = chain;
    uint8_t mode = 0;
    uint8_t words = 1;
    uint16_t word_bytes = 1; // of each
    uint8_t peak_limit = 0;  // in tenths of a decibel, as in burst_level.h

    size_t symbols() const { return words * word_symbols(mode, word_bytes); }
    size_t body_chips() const;

    // All its air time.
    size_t chips() const { return silence_before + known_chips + body_chips() + silence_after; }

    // Why no sender makes it; empty if one may.
    std::string problem() const;

    std::array<uint8_t, size> bytes() const;

    // Nothing unless the CRC holds.
    static std::optional<packet_header> parse(const uint8_t* bytes);
};

struct received_packet {
    packet_header header;
    std::vector<uint8_t> bytes;   // of all words; zeros for those that failed
    std::vector<bool> is_good;    // by word: it has passed its CRC
    std::vector<sample> symbols;  // up to 1024 of its first word, to look at
    double snr_db = 0;            // Es/N0 over the whole packet, with the sender's distortion
    double full_scale_snr_db = 0; // at its start, for a signal of mean power 1 at the sender's gain
    double end_time = 0;          // in the receiver's samples
};

} // namespace gr::shaping
