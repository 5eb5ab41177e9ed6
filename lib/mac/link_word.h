// SPDX-License-Identifier: GPL-3.0-or-later
// What one word of a link's packet holds. docs/link-format.md is the specification.
#pragma once

#include <bitset>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace gr::shaping {

// Who speaks to whom, and what it has heard. The first word of each packet has one.
struct link_report {
    static constexpr size_t history_words = 128;
    static constexpr size_t most_call_bytes = 32;

    uint32_t from = 0, to = 0;
    bool is_calling = false; // it belongs to no session, and only `from`, `to` and `call` count
    bool wants_answer = false;
    bool is_stalled = false;          // it misses answers, which should come in the lowest mode
    bool is_full = false;             // it wants no new data
    bool has_heard = false;           // without it, the next three mean nothing
    uint16_t latest = 0;              // the highest serial number that it has heard
    std::bitset<history_words> taken; // bit i: the word `latest` - i
    uint16_t held = 0;                // since `latest` came, in units of held_unit_s
    uint32_t next_offset = 0;         // it has all of the stream before that
    uint8_t measurements = 0;         // counts up with each new `snr`
    int16_t snr = 0;                  // at full scale, in units of snr_unit_db
    std::string call;

    static constexpr double held_unit_s = 1e-4;
    static constexpr double snr_unit_db = 0.01;
};

// Some bytes of the stream.
struct link_piece {
    static constexpr size_t header_bytes = 6;

    uint32_t offset = 0;
    bool is_repeated = false;
    std::vector<uint8_t> bytes;
};

struct link_word {
    static constexpr uint8_t version = 1;
    static constexpr size_t plain_header_bytes = 7;
    static constexpr size_t report_header_bytes = 40; // without the call

    uint16_t serial = 0;
    uint32_t tag = 0; // names the session and the direction; a report implies it
    std::optional<link_report> report;
    std::vector<link_piece> pieces;

    static uint32_t tag_of(uint32_t from, uint32_t to) { return from + 2 * to; }

    size_t size() const;

    // Appends `word_bytes`, which must be at least size().
    void write(size_t word_bytes, std::vector<uint8_t>& out) const;

    // Nothing if it has another version, or if no sender makes it.
    static std::optional<link_word> parse(const uint8_t* bytes, size_t count);
};

bool is_valid_call(const std::string& call);

// The count nearest to `near` that ends in these bits. It may be negative.
inline int64_t unwrapped(uint16_t low, int64_t near)
{
    return near + static_cast<int16_t>(low - static_cast<uint16_t>(near));
}
inline int64_t unwrapped(uint32_t low, int64_t near)
{
    return near + static_cast<int32_t>(low - static_cast<uint32_t>(near));
}

// The stream is a row of frames, each behind its length.
struct link_stream {
    static constexpr size_t length_bytes = 2;
    static constexpr size_t most_frame_bytes = 8192;
    static constexpr int64_t window_bytes = 4 << 20; // that may be sent and not acknowledged
};

} // namespace gr::shaping
