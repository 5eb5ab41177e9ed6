// SPDX-License-Identifier: GPL-3.0-or-later
// The sender's half of selective repeat: frames as one stream of bytes, kept until they have
// arrived. Counting bytes lets a lost piece go again in words of another size.
#pragma once

#include "mac/link_status.h"
#include "mac/link_word.h"

#include <deque>
#include <map>

namespace gr::shaping {

class outgoing_stream
{
public:
    struct range {
        int64_t begin, end;
    };

    // It counts frames, bytes and drops there.
    explicit outgoing_stream(direction_status& counts) : d_counts(counts) {}

    void add(const uint8_t* frame, size_t size);

    size_t unsent_bytes() const { return d_bytes.size() - static_cast<size_t>(d_sent - d_first); }
    bool awaits_answer() const { return d_acknowledged < d_sent; }

    // What could go now, with the headers of its pieces.
    size_t ready_bytes(bool may_be_new) const;

    // Adds pieces to a word, lost ones first, and says which.
    std::vector<range> fill(link_word& word, size_t word_bytes, bool may_be_new);

    void lose(range lost);
    void acknowledge(uint32_t next_offset);

    // For a new session. Frames that have begun to leave are dropped: they may have arrived.
    void restart();
    void drop_all();

private:
    size_t new_bytes() const;
    size_t remove_frame();

    direction_status& d_counts;
    std::deque<uint8_t> d_bytes; // from d_first on, where a frame begins
    int64_t d_first = 0, d_acknowledged = 0, d_sent = 0;
    std::map<int64_t, int64_t> d_lost; // begin to end
};

} // namespace gr::shaping
