// SPDX-License-Identifier: GPL-3.0-or-later
// One sending of one stream: repairs what it can, finds its PDUs, and accounts for every byte.
#pragma once

#include "streams/block_report.h"
#include "streams/part_store.h"
#include "streams/pdu_collector.h"

#include <deque>
#include <optional>

namespace gr::shaping {

class stream_pass
{
public:
    // How a chain stands to the pass. The better match comes later.
    enum class match : uint8_t { none, parts_ways, after_gap, heard_before, next_part, same_part };

    // The outlet must outlive it.
    stream_pass(report_outlet& outlet, uint64_t identity);

    match match_of(const chain_header& header) const;
    const chain_header& latest() const { return d_header; }
    uint64_t identity() const { return d_identity; }

    // Of repair chains and of an unfinished PDU.
    size_t held_bytes() const { return (d_store ? d_store->bytes() : 0) + d_pdus.held_bytes(); }

    // With `announces`, it starts with a stream_start.
    void begin_chain(const chain_header& header, bool announces);
    void add_block(block_report report, size_t start, size_t length, const uint8_t* data);
    void end_chain();

    // Returns whether the end of the stream is missing, which it has then reported.
    bool close();

private:
    // Parts by which a burst is known when it comes again.
    static constexpr size_t remembered_parts = 256;

    void end_part();
    void release_held_bytes();
    void deliver_pdus();
    void collect(block_report& report);
    void pass_on(block_report report);
    void report_bytes(const uint8_t* data, size_t length);
    void report_gap(int64_t length, const std::string& problem = {});
    void report_event(block_report::kind what);

    report_outlet& d_outlet;
    uint64_t d_identity;
    uint64_t d_serial;
    bool d_has_begun = false;
    chain_header d_header;
    std::deque<chain_header> d_delivered;
    pdu_collector d_pdus;

    // Of the latest part.
    bool d_in_part = false;
    size_t d_reported = 0;
    std::optional<uint32_t> d_crc; // up to there, while nothing is missing
    std::optional<part_store> d_store;
};

} // namespace gr::shaping
