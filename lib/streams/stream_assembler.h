// SPDX-License-Identifier: GPL-3.0-or-later
// Chains to streams: tells the streams apart, and drops bursts that it has heard before.
#pragma once

#include "framing/chain_listener.h"
#include "streams/chain_tally.h"
#include "streams/label_collector.h"
#include "streams/stream_pass.h"

#include <list>

namespace gr::shaping {

// PDUs of several senders may come in turns, and amid a stream of bytes. Streams of bytes share one
// output, so each ends the one before.
class stream_assembler : public chain_listener
{
public:
    // Beyond these, the pass that has been silent for longest is closed.
    static constexpr size_t most_passes = 256;
    static constexpr size_t most_held_bytes = size_t{1} << 28;

    explicit stream_assembler(block_listener report) : d_outlet(std::move(report)) {}
    stream_assembler(const stream_assembler&) = delete;
    stream_assembler& operator=(const stream_assembler&) = delete;

    std::string problem_with(const chain_header& header) const override;
    void begin_chain(const chain_header& header) override;
    void add_block(const decode_result& decoding, size_t block, size_t start, size_t length,
                   const uint8_t* data) override;
    void end_chain() override;
    void chain_failed(const decode_result& decoding, const std::string& problem) override;
    void note_unopened_chains(uint64_t count) override;

    // All that were opened, failed or noted.
    uint64_t chains() const { return d_chains; }

    // Symbols have come that may belong to a chain.
    void note_symbols() { d_has_symbols = true; }

    // No more symbols come.
    void finish();

private:
    bool close_others(const chain_header& next, const stream_pass* kept);
    void report_label();
    void report_strays(uint64_t count, bool needs_gap);

    report_outlet d_outlet;
    chain_tally d_tally;
    label_collector d_labels;
    std::list<stream_pass> d_passes; // the latest first
    chain_header d_header;           // of the latest chain
    bool d_is_duplicate = false;
    bool d_has_symbols = false;
    uint64_t d_chains = 0;
};

} // namespace gr::shaping
