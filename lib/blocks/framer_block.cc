// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/framer_block.h"

#include "blocks/messages.h"
#include "blocks/pdu_metadata.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>

#include <cmath>
#include <thread>

namespace gr::shaping {

using namespace std::chrono_literals;

framer_block::framer_block(std::shared_ptr<stream_sender> streams, size_t output_unit,
                           double flush_timeout_s, double max_delay_s)
    : buffered_block(1, output_unit), d_streams(std::move(streams)), d_timeout(flush_timeout_s),
      d_max_delay(max_delay_s > 0 ? max_delay_s : INFINITY)
{
    require(flush_timeout_s >= 0, "flush_timeout_s is ", flush_timeout_s, "; it must be 0 or more");
    require(max_delay_s >= 0, "max_delay_s is ", max_delay_s, "; it must be 0 or more");
    resume_after_pauses();
    set_blkd_input_timer_value(50); // how often, in ms, an idle framer looks at the clock
    message_port_register_in(d_pdu_port);
    set_msg_handler(d_pdu_port, [this](const pmt::pmt_t& pdu) { accept(pdu); });
}

void framer_block::accept(const pmt::pmt_t& pdu)
{
    try {
        require(pmt::is_pair(pdu) && pmt::is_u8vector(pmt::cdr(pdu)),
                "it is not a pair of metadata and a vector of bytes");
        size_t size = 0;
        const uint8_t* const bytes = pmt::u8vector_elements(pmt::cdr(pdu), size);
        d_streams->queue_pdu(to_record(serialize_metadata(pmt::car(pdu)), bytes, size));
    } catch (const std::exception& error) {
        if (const uint64_t count = ++d_pdus_dropped; is_worth_a_line(count))
            d_logger->error("a message on the port pdus is not sent ({} so far): {}", count,
                            error.what());
    }
}

size_t framer_block::take(size_t port, const void* items, size_t count)
{
    resume_clocks();
    for (const tag_t& tag : tags_on(port, count)) {
        if (!pmt::eq(tag.key, pmt::intern("stream_start")))
            continue;
        if (tag.offset > 0) {
            count = std::min<uint64_t>(count, tag.offset);
        } else if (d_streams->is_in_stream()) {
            d_streams->end_stream();
            return 0;
        } else {
            start_stream(tag.value);
        }
    }
    d_last_input = clock::now();
    if (!d_streams->has_bytes())
        d_first_input = d_last_input;
    return d_streams->write(static_cast<const uint8_t*>(items), count);
}

void framer_block::finish()
{
    if (d_cuts_stream.exchange(false))
        d_streams->cut_stream();
    else
        d_streams->end_stream();
}

void framer_block::start_stream(const pmt::pmt_t& settings)
{
    const auto entry = [&](const char* key) {
        return pmt::is_dict(settings) ? pmt::dict_ref(settings, pmt::intern(key), pmt::PMT_F)
                                      : pmt::PMT_F;
    };
    const pmt::pmt_t name = entry("name");
    if (pmt::is_uint64(name) || pmt::is_integer(name))
        d_streams->name_stream(pmt::is_uint64(name) ? pmt::to_uint64(name) : pmt::to_long(name),
                               pmt::eq(entry("repeats"), pmt::PMT_T));
}

// Bytes that waited for the radio have not waited for input: the clocks start again.
bool framer_block::resume_clocks()
{
    if (d_was_sending)
        d_first_input = d_last_input = clock::now();
    return std::exchange(d_was_sending, false);
}

bool framer_block::is_overdue() const
{
    const clock::time_point now = clock::now();
    return d_streams->has_bytes() && d_timeout.count() > 0 &&
           (now - d_last_input > d_timeout || now - d_first_input > d_max_delay);
}

// A PDU that is still in the port's queue when its source finishes would never be handled.
bool framer_block::has_backlog() const
{
    return is_sending() || d_streams->has_pdus() || d_was_sending || is_overdue() ||
           !const_cast<framer_block*>(this)->empty_p(d_pdu_port);
}

void framer_block::advance()
{
    if (has_piece()) {
        put_out_piece();
        d_was_sending = true;
    } else if (d_streams->has_chain()) {
        d_chain_items = begin_chain();
        d_chain_time = clock::now();
    } else if (d_streams->has_pdus() || !empty_p(d_pdu_port)) {
        send_pdus();
    } else if (!resume_clocks()) {
        d_streams->flush();
    }
}

// While the next block has not even started on the latest chain, another would only wait behind it.
// The time limit is for blocks that never take a lone short chain.
bool framer_block::waits_for_more_pdus()
{
    if (finished() || !d_streams->has_room_for_pdus() || clock::now() - d_chain_time > 250ms)
        return false;
    const buffer_sptr buffer = detail()->output(0);
    const gr::thread::scoped_lock lock(*buffer->mutex());
    return buffer->bufsize() - 1 - buffer->space_available() + unpublished(0) >= d_chain_items;
}

void framer_block::send_pdus()
{
    for (size_t left = nmsgs(d_pdu_port); left > 0; --left)
        accept(delete_head_nowait(d_pdu_port));
    if (!d_streams->has_pdus())
        return;
    if (waits_for_more_pdus()) {
        std::this_thread::sleep_for(1ms);
        yield();
        return;
    }
    d_streams->send_pdus();
}

} // namespace gr::shaping
