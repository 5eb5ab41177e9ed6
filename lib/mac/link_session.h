// SPDX-License-Identifier: GPL-3.0-or-later
// What two stations share from finding each other until one gives up: acknowledgements, and what to
// send when. Times are in seconds.
#pragma once

#include "mac/incoming_stream.h"
#include "mac/outgoing_stream.h"
#include "mac/rate_control.h"
#include "modem/packet/packet.h"

#include <cmath>

namespace gr::shaping {

struct link_packet {
    packet_header header;
    std::vector<uint8_t> bytes; // of all words

    static link_packet of(const link_word& word, unsigned mode);
};

// What outlives a session.
struct link_end {
    link_end(double chips_per_s, std::string own_call, const std::vector<unsigned>& data_modes);

    double chip_rate;
    double tick_s; // a millisecond, or more where packets are slow
    double lead_s = 0;
    std::string call;
    std::vector<unsigned> modes;
    link_status status;
    outgoing_stream outgoing{status.sending};
    incoming_stream incoming{status.receiving};
};

class link_session
{
public:
    static constexpr double idle_ticks = 100; // between packets, when there is nothing to say

    link_session(link_end& end, uint32_t own, uint32_t peer, double now);

    uint32_t own() const { return d_own; }
    uint32_t peer() const { return d_peer; }
    double heard_time() const { return d_heard_time; }

    // When the peer last showed that it hears this end.
    double answer_time() const { return d_answer_time; }
    bool has_answer() const { return d_answered >= 0; }

    // A word with this session's tag.
    void hear(const link_word& word, double now);

    // After its words, a packet that is, or may be, the peer's.
    void measure(const received_packet& packet, double now);

    // Call it only when the packet before has left.
    std::optional<link_packet> next_packet(double now);

private:
    struct sent_word {
        double time, margin_db;
        bool tells_margin;
        std::vector<outgoing_stream::range> ranges;
    };

    void read_report(const link_report& report, double now);
    void settle_words(const link_report& report, int64_t latest);
    bool is_stalled(double now) const;
    double pause_s(bool stalled, double now) const;
    link_word first_word(bool stalled, double now) const;
    packet_header plan(size_t bytes);
    link_packet data_packet(link_word word, size_t bytes, double now);
    int64_t next_serial() const { return d_answered + 1 + static_cast<int64_t>(d_sent.size()); }

    link_end& d_end;
    uint32_t d_own, d_peer;
    rate_control d_rates;

    std::deque<sent_word> d_sent; // those after d_answered
    int64_t d_answered = -1;
    double d_answer_time, d_call_time;
    double d_free_time; // when the latest packet ended
    double d_due_time;  // of an answer
    bool d_peer_is_full = false, d_peer_is_stalled = false;
    std::optional<uint8_t> d_peer_measurements;

    int64_t d_latest = -1; // of the peer's serial numbers
    std::bitset<link_report::history_words> d_taken;
    double d_latest_time = 0, d_heard_time;
    uint8_t d_measurements = 0;
};

} // namespace gr::shaping
