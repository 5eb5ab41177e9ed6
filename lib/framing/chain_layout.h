// SPDX-License-Identifier: GPL-3.0-or-later
// What the library knows of a chain_format.
#pragma once

#include "framing/block_codec.h"
#include "framing/chain_sizes.h"

namespace gr::shaping {

struct chain_layout : chain_sizes {
    std::string scheme;
    shaping::matcher::sptr matcher;
    size_t blocks; // of a full chain
    block_codec ur;
    block_codec plain;
    size_t sphere_length = 0; // of ess

    // Then a chain's symbols are I and Q in turns.
    bool is_qam() const { return plain.frame() != nullptr; }

    // Builds the code of a tail's words.
    block_codec tail_codec(uint8_t form) const;

    double mean_p_one() const { return 0.5 + (matcher->p_one() - 0.5) * matched_share(blocks); }
};

// P(1) of each symbol of a chain, as far as its length tells.
class chain_priors
{
public:
    // The layout must outlive it.
    chain_priors(const chain_layout& layout, int version, size_t symbols);

    float operator()(size_t place) const;

private:
    const chain_layout& d_layout;
    float d_p_one;
    size_t d_ur_end = 0;
    size_t d_tail_start;
    ldpc_code::sptr d_tail_code;
};

} // namespace gr::shaping
