// SPDX-License-Identifier: GPL-3.0-or-later
// The receiver's half of selective repeat: pieces in any order to whole frames in order.
#pragma once

#include "mac/link_status.h"
#include "mac/link_word.h"

#include <deque>
#include <map>

namespace gr::shaping {

class incoming_stream
{
public:
    // It counts frames, bytes and drops there.
    explicit incoming_stream(direction_status& counts) : d_counts(counts) {}

    // False if there is no room for it.
    bool add(const link_piece& piece);

    uint32_t next_offset() const { return static_cast<uint32_t>(d_next); }
    bool is_full() const { return d_whole.size() >= full_bytes; }

    std::optional<std::vector<uint8_t>> take_frame();

    // For a new session. Whole frames stay.
    void restart();

private:
    static constexpr size_t full_bytes = 1 << 20;
    static constexpr size_t most_bytes = 2 * link_stream::window_bytes; // whole, and early too
    static constexpr size_t bytes_per_entry = 96;

    void append(int64_t offset, const std::vector<uint8_t>& bytes);

    direction_status& d_counts;
    int64_t d_next = 0;
    std::map<int64_t, std::vector<uint8_t>> d_early; // by offset
    size_t d_early_bytes = 0;
    std::deque<uint8_t> d_begun, d_whole; // frames behind their lengths
};

} // namespace gr::shaping
