// SPDX-License-Identifier: GPL-3.0-or-later
// Whom a chain_receiver tells of what it finds.
#pragma once

#include <gnuradio/shaping/bp_decoder.h>

#include "framing/chain_header.h"

namespace gr::shaping {

class chain_listener
{
public:
    virtual ~chain_listener() = default;

    // Why the place that a header claims in its stream cannot be; empty if it can.
    virtual std::string problem_with(const chain_header& header) const = 0;

    virtual void begin_chain(const chain_header& header) = 0;

    // Every block of the chain comes, in order, with its slice of the chain's payload.
    virtual void add_block(const decode_result& decoding, size_t block, size_t start, size_t length,
                           const uint8_t* data) = 0;
    virtual void end_chain() = 0;

    // Its first block has failed, or has a header with that problem.
    virtual void chain_failed(const decode_result& decoding, const std::string& problem) = 0;
    virtual void note_unopened_chains(uint64_t count) = 0;
};

} // namespace gr::shaping
