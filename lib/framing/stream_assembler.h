// SPDX-License-Identifier: GPL-3.0-or-later
// Blocks to streams: tells streams apart, repairs what it can, and accounts for every missing byte.
#pragma once

#include "framing/block_report.h"
#include "framing/part_store.h"

#include <optional>

namespace gr::shaping {

class stream_assembler
{
public:
    explicit stream_assembler(block_listener report) : d_report(std::move(report)) {}

    // Why the place that a header claims cannot be; empty if it can.
    std::string problem_with(const chain_header& header) const;

    void begin_chain(const chain_header& header);

    // Every block of the chain comes, in order, with its slice of the chain's payload.
    void add_block(const decode_result& decoding, size_t block, size_t start, size_t length,
                   const uint8_t* data);
    void end_chain();

    void chain_failed(const decode_result& decoding, const std::string& problem);
    void note_unopened_chain() { d_unopened_chain = !awaits_repair_chains(); }

    // Symbols have come that may belong to a chain.
    void note_symbols() { d_may_end &= d_header.has_value(); }

    // No more symbols come.
    void finish();

private:
    bool continues(const chain_header& header) const;
    bool awaits_repair_chains() const;
    void end_part();
    void release_held_bytes();
    void pass_on(block_report report);
    void report_bytes(const uint8_t* data, size_t length);
    void report_gap(int64_t length);
    void report_event(block_report::kind what);

    block_listener d_report;
    std::optional<chain_header> d_header; // the latest of this stream
    uint64_t d_stream = 0;
    uint64_t d_offset = 0;         // of the next byte to report
    bool d_may_end = true;         // nothing is missing if the symbols end here
    bool d_unopened_chain = false; // since the last header

    // Of the latest part.
    bool d_in_part = false;
    size_t d_reported = 0;
    std::optional<uint32_t> d_crc; // up to there, while nothing is missing
    std::optional<part_store> d_store;
};

} // namespace gr::shaping
