// SPDX-License-Identifier: GPL-3.0-or-later
// What framers and the Transmitter share: when bytes and PDUs leave, and in which streams.
#pragma once

#include "blocks/buffered_block.h"
#include "streams/stream_sender.h"

#include <atomic>
#include <chrono>

namespace gr::shaping {

class framer_block : public buffered_block
{
public:
    // From any thread. The stream is cut where the input ends.
    void change_format(const chain_format::sptr& format) { d_streams->change_format(format); }
    void cut_at_end() { d_cuts_stream = true; }

protected:
    framer_block(std::shared_ptr<stream_sender> streams, size_t output_unit, double flush_timeout_s,
                 double max_delay_s);

    // Takes the next chain from the streams, and returns its items. They are then queued by pieces.
    virtual size_t begin_chain() = 0;
    virtual bool has_piece() const = 0;
    virtual void put_out_piece() = 0;

    const std::shared_ptr<stream_sender> d_streams;
    std::atomic<uint64_t> d_blocks_sent{0};
    std::atomic<uint64_t> d_pdus_dropped{0};

private:
    using clock = std::chrono::steady_clock;

    bool wants(size_t /*port*/) const override { return !is_sending() && !d_streams->has_pdus(); }
    size_t take(size_t port, const void* items, size_t count) override;
    bool has_backlog() const override;
    void advance() override;
    void finish() override;

    bool is_sending() const { return has_piece() || d_streams->has_chain(); }
    bool is_overdue() const;
    bool resume_clocks();
    void accept(const pmt::pmt_t& pdu);
    bool waits_for_more_pdus();
    void send_pdus();
    void start_stream(const pmt::pmt_t& settings);

    const pmt::pmt_t d_pdu_port = pmt::intern("pdus");
    std::atomic<bool> d_cuts_stream{false};
    std::chrono::duration<double> d_timeout;
    std::chrono::duration<double> d_max_delay;
    clock::time_point d_first_input; // of the waiting bytes
    clock::time_point d_last_input;
    bool d_was_sending = false;
    size_t d_chain_items = 0; // of the latest chain
    clock::time_point d_chain_time;
};

} // namespace gr::shaping
