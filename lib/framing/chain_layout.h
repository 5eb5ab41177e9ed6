// SPDX-License-Identifier: GPL-3.0-or-later
// What goes where in a chain. The three schemes differ only in these numbers.
#pragma once

#include "framing/block_codec.h"

namespace gr::shaping {

struct chain_layout {
    static constexpr size_t max_blocks = 4096;

    std::string scheme;
    shaping::matcher::sptr matcher;
    size_t blocks;      // of a full chain
    size_t check_bytes; // of the next block, inside each block; 0 if blocks send their own
    block_codec ur;
    block_codec plain; // every block after the ur-block

    bool bootstraps() const { return check_bytes > 0; }

    // The ur-block has as many codewords as its header and check bits need, nearly always one.
    size_t ur_words() const;

    // Marker and ur-block for block 0.
    size_t symbols(size_t block) const;
    size_t chain_symbols(size_t count) const { return symbols(0) + (count - 1) * symbols(1); }

    // Check bits that a block carries, in a chain of `count`.
    size_t carried_checks(size_t block, size_t count) const
    {
        return block + 1 < count ? check_bytes : 0;
    }

    // Payload that a block has room for, and where it starts in the chain's payload.
    size_t slice_bytes(size_t block, size_t count) const;
    size_t slice_start(size_t block) const;

    size_t chain_bytes(size_t count) const;
    size_t blocks_for(size_t payload_bytes) const;

    // P(1) of the symbol at that place in a chain.
    float p_one_at(size_t place) const;
    double mean_p_one() const;
};

} // namespace gr::shaping
