// SPDX-License-Identifier: GPL-3.0-or-later
// Bytes and PDUs to chains. It has no clock: its owner says when what waits should leave.
#pragma once

#include "streams/chain_sender.h"
#include "streams/file_prefix.h"
#include "streams/pdu_queue.h"

namespace gr::shaping {

// All that makes chains must wait until has_chain() is false.
class stream_sender
{
public:
    // `repair` is the share of erasure-coded payload to add.
    stream_sender(const chain_format::sptr& format, double repair);

    const chain_format::sptr& format() const { return d_chains.format(); }

    // From any thread. What waits still leaves in the old one.
    void change_format(const chain_format::sptr& format)
    {
        std::atomic_store(&d_next_format, format);
    }

    // Returns how many it took; none if a chain has to leave first.
    size_t write(const uint8_t* bytes, size_t count);
    bool has_bytes() const { return !d_waiting.empty(); }
    bool is_in_stream() const;

    // As chain_sender::name_stream(), unless the name announces a file_prefix.
    void name_stream(uint64_t name, bool repeats);

    // The waiting bytes leave. Then the stream goes on, has ended, or is left without its end.
    void flush() { send(d_waiting.size(), 0); }
    void end_stream();
    void cut_stream();

    // At any time. Throws std::invalid_argument when the queue is full.
    void queue_pdu(std::vector<uint8_t> record) { d_pdus.push(std::move(record)); }
    bool has_pdus() const { return !d_pdus.empty(); }
    bool has_room_for_pdus() const { return d_pdus.has_room(d_chains.usual_bytes()); }
    void send_pdus();

    bool has_chain() const { return d_chains.has_next(); }
    chain next_chain() { return d_chains.next(); }
    chain_contents next_contents() { return d_chains.next_contents(); }

private:
    void leave_cut_stream();
    bool takes_next_format();
    size_t write_prefix(file_prefix& prefix, const uint8_t* bytes, size_t count);
    void send(size_t count, uint8_t flags);

    chain_sender d_chains;
    double d_repair;
    chain_format::sptr d_next_format;
    std::vector<uint8_t> d_waiting;
    std::optional<file_prefix> d_prefix; // of the present stream
    pdu_queue d_pdus;
    bool d_is_cut = false;
};

} // namespace gr::shaping
