// SPDX-License-Identifier: GPL-3.0-or-later
// Why frames fail on a channel that the flowgraph itself simulates.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/ldpc_code.h>

#include <optional>

namespace gr::shaping {

// What a decoder or a deframer does with its soft bits.
struct decoding_task {
    const ldpc_code& code;
    bool known_checks;
    std::optional<double> p_one; // of the data bits, if a matcher tells it
    bool adds_prior;
};

// The cause and the remedy. Empty if the block's input does not come from an LLR with Prior.
std::string channel_verdict(const gr::block& block, const decoding_task& task);

} // namespace gr::shaping
