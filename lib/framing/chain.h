// SPDX-License-Identifier: GPL-3.0-or-later
// A chain on its way out. It is held as bits, and becomes symbols a piece at a time.
#pragma once

#include "framing/chain_layout.h"

#include <deque>

namespace gr::shaping {

class chain
{
public:
    // The header must have the shape that the layout gives its payload.
    chain(const chain_layout& layout, const chain_header& header, const uint8_t* payload);

    // The tail counts as one.
    size_t blocks() const { return d_blocks; }
    size_t symbols() const { return d_symbols; }

    bool has_more() const { return !d_pieces.empty(); }
    void take_piece(symbol_row& out);
    symbol_row take_all();

private:
    struct piece {
        std::vector<uint8_t> packed;
        size_t bits;
        mode::sptr mapped_by = nullptr; // without one, they are plain bits
    };

    void prepend(const block_codec& codec, const uint8_t* body, uint64_t key, uint8_t* held_checks);
    void prepend_words(const block_codec& codec, std::vector<uint8_t> body, size_t words,
                       uint64_t key);

    mode::sptr d_ur_mode;
    size_t d_blocks;
    size_t d_symbols;
    std::deque<piece> d_pieces; // in the order of sending
};

} // namespace gr::shaping
