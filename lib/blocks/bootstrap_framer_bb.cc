// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/bootstrap_framer_bb.h>

#include "blocks/buffered_block.h"
#include "blocks/messages.h"
#include "blocks/pdu_record.h"
#include "common/bits.h"
#include "framing/chain_sender.h"

#include <atomic>
#include <chrono>
#include <cmath>

namespace gr::shaping {
namespace {

class framer_impl : public bootstrap_framer_bb, public buffered_block
{
    using clock = std::chrono::steady_clock;

public:
    framer_impl(const chain_format::sptr& format, double flush_timeout_s, double max_delay_s)
        : gr::block("bootstrap_framer_bb", io_signature::make(0, 1, 1),
                    io_signature::make(1, 1, 1)),
          buffered_block(1, format->code()->n()), d_sender(format),
          d_chain_bytes(format->chain_bytes()), d_timeout(flush_timeout_s),
          d_max_delay(max_delay_s > 0 ? max_delay_s : INFINITY)
    {
        require(flush_timeout_s >= 0, "flush_timeout_s is ", flush_timeout_s,
                "; it must be 0 or more");
        require(max_delay_s >= 0, "max_delay_s is ", max_delay_s, "; it must be 0 or more");
        set_blkd_input_timer_value(50); // how often, in ms, an idle framer looks at the clock
        message_port_register_in(d_pdu_port);
        set_msg_handler(d_pdu_port, [this](const pmt::pmt_t& pdu) { accept(pdu); });
    }

    uint64_t blocks_sent() const override { return d_blocks_sent; }
    uint64_t pdus_dropped() const override { return d_pdus_dropped; }

private:
    // A message port cannot hold its sender back, so PDUs beyond this are dropped.
    static constexpr size_t max_queued_bytes = max_record_bytes;
    static size_t room_for(const std::vector<uint8_t>& record) { return record.size() + 64; }

    void accept(const pmt::pmt_t& pdu)
    {
        try {
            std::vector<uint8_t> record = to_record(pdu);
            require(d_records.empty() || d_queued_bytes + room_for(record) <= max_queued_bytes,
                    "PDUs come faster than they leave, and the queue of ", max_queued_bytes >> 20,
                    " MiB is full");
            d_queued_bytes += room_for(record);
            d_records.push_back(std::move(record));
        } catch (const std::exception& error) {
            if (const uint64_t count = ++d_pdus_dropped; is_worth_a_line(count))
                d_logger->error("a message on the port pdus is not sent ({} so far): {}", count,
                                error.what());
        }
    }

    // What is left of a chain is of no use without the symbols that GNU Radio has discarded.
    void restart() override
    {
        drop_output();
        d_parts.clear();
    }

    bool wants(size_t /*port*/) const override { return d_parts.empty() && d_records.empty(); }

    // A full chain waits for one more byte, since only that tells whether the stream ends with it.
    size_t take(size_t /*port*/, const void* items, size_t count) override
    {
        resume_clocks();
        if (d_waiting.size() == d_chain_bytes)
            send_waiting(0);
        d_last_input = clock::now();
        if (d_waiting.empty())
            d_first_input = d_last_input;
        count = std::min(count, d_chain_bytes - d_waiting.size());
        const auto* bytes = static_cast<const uint8_t*>(items);
        d_waiting.insert(d_waiting.end(), bytes, bytes + count);
        return count;
    }

    // Bytes that waited for the radio have not waited for input: the clocks start again.
    bool resume_clocks()
    {
        if (d_was_sending)
            d_first_input = d_last_input = clock::now();
        return std::exchange(d_was_sending, false);
    }

    bool is_overdue() const
    {
        const clock::time_point now = clock::now();
        return !d_waiting.empty() && d_timeout.count() > 0 &&
               (now - d_last_input > d_timeout || now - d_first_input > d_max_delay);
    }

    // A PDU that is still in the port's queue when its source finishes would never be handled.
    bool has_message() const { return !const_cast<framer_impl*>(this)->empty_p(d_pdu_port); }

    bool has_backlog() const override
    {
        return !d_parts.empty() || !d_records.empty() || d_was_sending || is_overdue() ||
               has_message();
    }

    void advance() override
    {
        if (!d_parts.empty()) {
            append_unpacked(d_parts.front().bytes.data(), d_parts.front().count, queue());
            d_parts.pop_front();
            d_was_sending = true;
        } else if (!d_records.empty()) {
            send_part_of_record();
        } else if (const pmt::pmt_t pdu = delete_head_nowait(d_pdu_port)) {
            accept(pdu);
        } else if (!resume_clocks()) {
            send_waiting(0);
        }
    }

    void finish() override { send_waiting(chain_header::stream_end); }

    void send_waiting(uint8_t flags)
    {
        send(d_waiting.data(), d_waiting.size(), flags);
        d_waiting.clear();
    }

    void send_part_of_record()
    {
        const std::vector<uint8_t>& record = d_records.front();
        const size_t size = std::min(d_chain_bytes, record.size() - d_record_sent);
        const bool last = d_record_sent + size == record.size();
        send(record.data() + d_record_sent, size,
             chain_header::pdu | (d_record_sent == 0 ? chain_header::pdu_start : 0) |
                 (last ? chain_header::pdu_end : 0));
        d_record_sent = last ? 0 : d_record_sent + size;
        if (last) {
            d_queued_bytes -= room_for(record);
            d_records.pop_front();
        }
    }

    void send(const uint8_t* payload, size_t size, uint8_t flags)
    {
        chain next = d_sender.send(payload, size, flags);
        d_parts = std::move(next.parts);
        d_blocks_sent += next.header.blocks;
        long symbols = 0;
        for (const packed_symbols& part : d_parts)
            symbols += static_cast<long>(part.count);
        tag_next(pmt::intern("chain_length"), pmt::from_long(symbols));
    }

    const pmt::pmt_t d_pdu_port = pmt::intern("pdus");
    chain_sender d_sender;
    size_t d_chain_bytes;
    std::chrono::duration<double> d_timeout;
    std::chrono::duration<double> d_max_delay;
    clock::time_point d_first_input; // of the waiting bytes
    clock::time_point d_last_input;
    bool d_was_sending = false;
    std::vector<uint8_t> d_waiting;
    std::deque<std::vector<uint8_t>> d_records;
    size_t d_queued_bytes = 0;
    size_t d_record_sent = 0;
    std::deque<packed_symbols> d_parts;
    std::atomic<uint64_t> d_blocks_sent{0};
    std::atomic<uint64_t> d_pdus_dropped{0};
};

} // namespace

bootstrap_framer_bb::sptr bootstrap_framer_bb::make(const chain_format::sptr& format,
                                                    double flush_timeout_s, double max_delay_s)
{
    return gnuradio::make_block_sptr<framer_impl>(not_null(format, "format"), flush_timeout_s,
                                                  max_delay_s);
}

} // namespace gr::shaping
