// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/bootstrap_framer_bb.h>

#include "blocks/buffered_block.h"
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
    framer_impl(const chain_format::sptr& format, double flush_timeout_s)
        : gr::block("bootstrap_framer_bb", io_signature::make(0, 1, 1),
                    io_signature::make(1, 1, 1)),
          buffered_block(1, format->code()->n()), d_sender(format),
          d_chain_bytes(format->chain_bytes()), d_timeout(flush_timeout_s)
    {
        require(flush_timeout_s >= 0, "flush_timeout_s is ", flush_timeout_s,
                "; it must be 0 or more");
        set_blkd_input_timer_value(50); // how often, in ms, an idle framer looks at the clock
        message_port_register_in(d_pdu_port);
        set_msg_handler(d_pdu_port, [this](const pmt::pmt_t& pdu) { accept(pdu); });
    }

    uint64_t blocks_sent() const override { return d_blocks_sent; }

private:
    void accept(const pmt::pmt_t& pdu)
    {
        try {
            d_records.push_back(to_record(pdu));
        } catch (const std::exception& error) {
            d_logger->error("a message on the port pdus is not sent: {}", error.what());
        }
    }

    bool wants(size_t /*port*/) const override { return d_parts.empty() && d_records.empty(); }

    // A full chain waits for one more byte, since only that tells whether the stream ends with it.
    size_t take(size_t /*port*/, const void* items, size_t count) override
    {
        if (d_waiting.size() == d_chain_bytes)
            send_waiting(0);
        count = std::min(count, d_chain_bytes - d_waiting.size());
        const auto* bytes = static_cast<const uint8_t*>(items);
        d_waiting.insert(d_waiting.end(), bytes, bytes + count);
        d_last_input = clock::now();
        return count;
    }

    bool is_overdue() const
    {
        return !d_waiting.empty() && d_timeout.count() > 0 &&
               clock::now() - d_last_input > d_timeout;
    }

    // A PDU that is still in the port's queue when its source finishes would never be handled.
    bool has_message() const { return !const_cast<framer_impl*>(this)->empty_p(d_pdu_port); }

    bool has_backlog() const override
    {
        return !d_parts.empty() || !d_records.empty() || is_overdue() || has_message();
    }

    void advance() override
    {
        if (!d_parts.empty()) {
            append_unpacked(d_parts.front().bytes.data(), d_parts.front().count, queue());
            d_parts.pop_front();
        } else if (!d_records.empty()) {
            send_part_of_record();
        } else if (const pmt::pmt_t pdu = delete_head_nowait(d_pdu_port)) {
            accept(pdu);
        } else {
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
        if (last)
            d_records.pop_front();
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
    clock::time_point d_last_input;
    std::vector<uint8_t> d_waiting;
    std::deque<std::vector<uint8_t>> d_records;
    size_t d_record_sent = 0;
    std::deque<packed_symbols> d_parts;
    std::atomic<uint64_t> d_blocks_sent{0};
};

} // namespace

bootstrap_framer_bb::sptr bootstrap_framer_bb::make(const chain_format::sptr& format,
                                                    double flush_timeout_s)
{
    return gnuradio::make_block_sptr<framer_impl>(not_null(format, "format"), flush_timeout_s);
}

} // namespace gr::shaping
