// SPDX-License-Identifier: GPL-3.0-or-later
// What framers share: when bytes and PDUs leave, and in which streams.
#pragma once

#include "blocks/buffered_block.h"
#include "framing/chain_sender.h"
#include "streams/pdu_queue.h"

#include <atomic>
#include <chrono>

namespace gr::shaping {

class framer_block : public buffered_block
{
public:
    // From any thread. What waits still leaves in the old one.
    void change_format(const chain_format::sptr& format)
    {
        std::atomic_store(&d_next_format, format);
    }

protected:
    framer_block(const chain_format::sptr& format, double flush_timeout_s, double max_delay_s,
                 double repair);

    // A chain of that many symbols is next; returns its items. Then they are queued, by pieces.
    virtual size_t start_chain(size_t symbols) = 0;
    virtual void put_out(const packed_symbols& piece) = 0;

    const chain_format& format() const { return *d_sender.format(); }

    std::atomic<bool> d_cuts_stream{false}; // where the input ends
    std::atomic<uint64_t> d_blocks_sent{0};
    std::atomic<uint64_t> d_pdus_dropped{0};

private:
    using clock = std::chrono::steady_clock;

    void restart() override;
    bool wants(size_t /*port*/) const override { return !is_sending() && d_pdus.empty(); }
    size_t take(size_t port, const void* items, size_t count) override;
    bool has_backlog() const override;
    void advance() override;
    void finish() override;

    void end_stream() { send_waiting(d_waiting.size(), chain_header::stream_end); }
    bool is_sending() const { return !d_pieces.empty() || d_sender.has_next(); }
    bool is_overdue() const;
    bool resume_clocks();
    void accept(const pmt::pmt_t& pdu);
    bool waits_for_more_pdus();
    void send_pdus();
    void start_stream(const pmt::pmt_t& settings);
    void send_waiting(size_t count, uint8_t flags);
    void begin_chain();
    bool takes_next_format();

    const pmt::pmt_t d_pdu_port = pmt::intern("pdus");
    chain_sender d_sender;
    double d_repair;
    bool d_was_cut = false;
    bool d_tags_link; // a binary framer only once its format has changed
    chain_format::sptr d_next_format;
    std::chrono::duration<double> d_timeout;
    std::chrono::duration<double> d_max_delay;
    clock::time_point d_first_input; // of the waiting bytes
    clock::time_point d_last_input;
    bool d_was_sending = false;
    std::vector<uint8_t> d_waiting;
    pdu_queue d_pdus;
    std::deque<packed_symbols> d_pieces;
    size_t d_chain_items = 0; // of the latest chain
    clock::time_point d_chain_time;
};

} // namespace gr::shaping
