// SPDX-License-Identifier: GPL-3.0-or-later
// Observations to reports on streams.
#pragma once

#include "framing/chain_receiver.h"
#include "streams/stream_assembler.h"

namespace gr::shaping {

class stream_receiver
{
public:
    stream_receiver(const chain_format::sptr& format, int max_iterations, block_listener report,
                    carrier_phase phase = carrier_phase::removed)
        : d_streams(std::move(report)), d_chains(format, max_iterations, d_streams, phase)
    {
    }

    const chain_format::sptr& format() const { return d_chains.format(); }
    level_meter& meter() { return d_chains.meter(); }

    // As chain_receiver::push().
    size_t push(const observations& symbols, size_t count)
    {
        d_streams.note_symbols();
        return d_chains.push(symbols, count);
    }

    void push_all(const observations& symbols, size_t count)
    {
        for (size_t taken = 0; taken < count;)
            taken += push(symbols + taken, count - taken);
    }

    // The symbols so far end here, and a chain of that format starts with the next.
    void begin_chain(const chain_format::sptr& format)
    {
        d_chains.cut(format);
        d_chains_before = d_streams.chains();
    }

    // The symbols since begin_chain() held one chain, even if its marker was not found.
    void end_burst()
    {
        d_chains.cut(format());
        if (d_streams.chains() == d_chains_before)
            d_streams.note_unopened_chains(1);
    }

    // The symbols so far end here. The result takes a chain that has come some other way.
    chain_listener& between_chains()
    {
        d_chains.cut(format());
        return d_streams;
    }

    // They were heard, and gave no symbols.
    void note_missed_bursts(uint64_t count)
    {
        d_streams.note_unopened_chains(count);
        d_chains_before += count;
    }

    // No more symbols come: reports what is missing.
    void finish()
    {
        d_chains.cut(format());
        d_streams.finish();
    }

private:
    stream_assembler d_streams;
    chain_receiver d_chains;
    uint64_t d_chains_before = 0;
};

} // namespace gr::shaping
