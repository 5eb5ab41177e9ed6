// SPDX-License-Identifier: GPL-3.0-or-later
// One end of a two-way link, without its modem: frames on one side, packets on the other. Its clock
// is the sample count. It finds a peer, and keeps one session at a time.
#pragma once

#include "common/random.h"
#include "mac/link_session.h"
#include "mac/station.h"

namespace gr::shaping {

class link_protocol
{
public:
    static constexpr size_t most_queued_bytes = 256 << 10;
    static constexpr double patience_s = 10;

    explicit link_protocol(const station_settings& settings);
    link_protocol(const link_protocol&) = delete;
    link_protocol& operator=(const link_protocol&) = delete;

    // The clock never runs backwards.
    void advance_to(uint64_t samples);

    void hear(const received_packet& packet);

    // Call it only when the packet before has left.
    std::optional<link_packet> next_packet();

    // As in station.
    bool offer(const uint8_t* frame, size_t size);
    std::optional<std::vector<uint8_t>> take_frame() { return d_end.incoming.take_frame(); }
    link_status status() const;
    void set_lead(uint64_t samples);

private:
    struct totals {
        double time;
        uint64_t sent, received;
    };

    bool has_given_up() const { return d_now - d_answer_time >= patience_s; }
    bool is_quiet() const;
    bool may_follow(const link_report& report) const;
    void meet(const link_report& report);
    void end_session();
    void draw_identity();
    link_packet call();

    double d_sample_rate, d_queue_s;
    random_bits d_random;
    link_end d_end;
    std::optional<link_session> d_session;
    double d_now = 0, d_answer_time = 0;

    // An identity serves one session only, so nothing of an old one can get into a new one.
    std::deque<uint32_t> d_identities; // the last is for the next session
    uint32_t d_caller = 0;             // whom the next call answers
    uint32_t d_called = 0;             // whom the latest call has answered
    double d_call_time = 0;            // of the next, unless a new caller comes
    std::deque<totals> d_totals;       // over the latest second
};

} // namespace gr::shaping
