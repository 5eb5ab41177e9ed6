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

    // P(1) of the symbol at that place in a chain.
    float p_one_at(size_t place) const;
    double mean_p_one() const { return 0.5 + (matcher->p_one() - 0.5) * matched_share(blocks); }
};

} // namespace gr::shaping
