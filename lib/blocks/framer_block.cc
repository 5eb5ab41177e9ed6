// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/framer_block.h"

#include "blocks/messages.h"
#include "blocks/pdu_metadata.h"
#include "framing/chain_sizes.h"
#include "link/link_description.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>

#include <cmath>
#include <thread>

namespace gr::shaping {

using namespace std::chrono_literals;

framer_block::framer_block(const chain_format::sptr& format, double flush_timeout_s,
                           double max_delay_s, double repair)
    : buffered_block(1, format->code()->n()), d_sender(format, repair), d_repair(repair),
      d_tags_link(format->is_qam()), d_timeout(flush_timeout_s),
      d_max_delay(max_delay_s > 0 ? max_delay_s : INFINITY), d_pdus(format->version())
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
        d_pdus.push(to_record(serialize_metadata(pmt::car(pdu)), bytes, size));
    } catch (const std::exception& error) {
        if (const uint64_t count = ++d_pdus_dropped; is_worth_a_line(count))
            d_logger->error("a message on the port pdus is not sent ({} so far): {}", count,
                            error.what());
    }
}

// What is left of a chain is of no use without the symbols that GNU Radio has discarded.
void framer_block::restart()
{
    drop_output();
    d_pieces.clear();
}

// A full part waits for one more byte, since only that tells whether the stream ends with it.
size_t framer_block::take(size_t port, const void* items, size_t count)
{
    if (std::exchange(d_was_cut, false)) // a later run must neither continue that stream nor end it
        d_sender = chain_sender(d_sender.format(), d_repair);
    resume_clocks();
    for (const tag_t& tag : tags_on(port, count)) {
        if (!pmt::eq(tag.key, pmt::intern("stream_start")))
            continue;
        if (tag.offset > 0) {
            count = std::min<uint64_t>(count, tag.offset);
        } else if (!d_waiting.empty() || d_sender.is_in_stream()) {
            end_stream();
            return 0;
        } else {
            start_stream(tag.value);
        }
    }
    if (!takes_next_format())
        return 0;
    if (d_waiting.size() == d_sender.most_bytes())
        send_waiting(d_sender.usual_bytes(), 0);
    d_last_input = clock::now();
    if (d_waiting.empty())
        d_first_input = d_last_input;
    count = std::min(count, d_sender.most_bytes() - d_waiting.size());
    const auto* bytes = static_cast<const uint8_t*>(items);
    d_waiting.insert(d_waiting.end(), bytes, bytes + count);
    return count;
}

void framer_block::finish()
{
    d_was_cut |= d_cuts_stream.exchange(false);
    if (!d_was_cut)
        end_stream();
    else if (!d_waiting.empty())
        send_waiting(d_waiting.size(), 0);
}

// If there is one. Returns false while bytes in the old one have to leave first.
bool framer_block::takes_next_format()
{
    if (!std::atomic_load(&d_next_format))
        return true;
    if (!d_waiting.empty()) {
        send_waiting(d_waiting.size(), 0);
        return false;
    }
    d_sender.set_format(std::atomic_exchange(&d_next_format, {}));
    d_tags_link = true;
    return true;
}

void framer_block::start_stream(const pmt::pmt_t& settings)
{
    const auto entry = [&](const char* key) {
        return pmt::is_dict(settings) ? pmt::dict_ref(settings, pmt::intern(key), pmt::PMT_F)
                                      : pmt::PMT_F;
    };
    const pmt::pmt_t name = entry("name");
    if (pmt::is_uint64(name) || pmt::is_integer(name))
        d_sender.name_stream(pmt::is_uint64(name) ? pmt::to_uint64(name) : pmt::to_long(name),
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
    return !d_waiting.empty() && d_timeout.count() > 0 &&
           (now - d_last_input > d_timeout || now - d_first_input > d_max_delay);
}

// A PDU that is still in the port's queue when its source finishes would never be handled.
bool framer_block::has_backlog() const
{
    return is_sending() || !d_pdus.empty() || d_was_sending || is_overdue() ||
           !const_cast<framer_block*>(this)->empty_p(d_pdu_port);
}

void framer_block::advance()
{
    if (!d_pieces.empty()) {
        put_out(d_pieces.front());
        d_pieces.pop_front();
        d_was_sending = true;
    } else if (d_sender.has_next()) {
        begin_chain();
    } else if (!d_pdus.empty() || !empty_p(d_pdu_port)) {
        send_pdus();
    } else if (!resume_clocks()) {
        send_waiting(d_waiting.size(), 0);
    }
}

// While the next block has not even started on the latest chain, another would only wait behind it.
// The time limit is for blocks that never take a lone short chain.
bool framer_block::waits_for_more_pdus()
{
    if (finished() || !d_pdus.has_room(d_sender.usual_bytes()) ||
        clock::now() - d_chain_time > 250ms)
        return false;
    const buffer_sptr buffer = detail()->output(0);
    const gr::thread::scoped_lock lock(*buffer->mutex());
    return buffer->bufsize() - 1 - buffer->space_available() + unpublished(0) >= d_chain_items;
}

void framer_block::send_pdus()
{
    for (size_t left = nmsgs(d_pdu_port); left > 0; --left)
        accept(delete_head_nowait(d_pdu_port));
    if (d_pdus.empty() || !takes_next_format())
        return;
    if (waits_for_more_pdus()) {
        std::this_thread::sleep_for(1ms);
        yield();
        return;
    }
    std::vector<uint8_t> part;
    const uint8_t flags = d_pdus.pop(d_sender.usual_bytes(), part);
    d_sender.begin_part(part.data(), part.size(), flags);
}

void framer_block::send_waiting(size_t count, uint8_t flags)
{
    d_sender.begin_part(d_waiting.data(), count, flags);
    d_waiting.erase(d_waiting.begin(), d_waiting.begin() + count);
}

void framer_block::begin_chain()
{
    chain next = d_sender.next();
    if (d_tags_link) {
        const link_description link = describe(format());
        tag_next(pmt::intern("link"), pmt::init_u8vector(link.size(), link.data()));
    }
    d_chain_items = start_chain(next.length());
    d_chain_time = clock::now();
    d_pieces = std::move(next.parts);
    d_blocks_sent += chain_shape{next.header.blocks, next.header.tail}.all_blocks();
    tag_next(pmt::intern("chain_length"), pmt::from_long(static_cast<long>(d_chain_items)));
}

} // namespace gr::shaping
