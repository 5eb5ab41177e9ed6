// SPDX-License-Identifier: GPL-3.0-or-later
// What goes where in a chain. The three schemes differ only in these numbers.
#pragma once

#include "common/bits.h"
#include "framing/chain_header.h"
#include "framing/marker.h"
#include "framing/tail_sizes.h"

#include <algorithm>

namespace gr::shaping {

struct codeword_sizes {
    size_t k = 0;
    size_t n = 0;
    size_t body_bytes = 0;
    size_t sent_data = k; // of the n
    size_t symbols = n;
};

struct chain_shape {
    size_t blocks = 0; // with the ur-block; 0 for a short chain
    uint8_t tail = 0;  // its form; 0 for none

    // The tail counts as one more.
    size_t all_blocks() const { return blocks + (tail > 0 ? 1 : 0); }
};

struct chain_sizes {
    static constexpr size_t max_blocks = 4096;

    size_t check_bytes = 0; // of the next block, inside each block; 0 if blocks send their own
    codeword_sizes ur_word;
    codeword_sizes plain_word; // every block after the ur-block
    tail_sizes tails{};
    int version = chain_header::current_version;
    size_t plain_bits = 1; // of a marker or a tail, per symbol

    size_t marker_length() const { return marker_symbols / plain_bits; }
    size_t short_marker_length() const { return short_marker_symbols / plain_bits; }

    size_t header_bytes() const { return chain_header::size_of(version); }

    bool bootstraps() const { return check_bytes > 0; }

    // The ur-block has as many codewords as its header and check bits need.
    size_t ur_words() const
    {
        return divide_up(header_bytes() + std::max<size_t>(check_bytes, 1), ur_word.body_bytes);
    }

    // Marker and ur-block for block 0.
    size_t symbols(size_t block) const
    {
        if (block == 0)
            return marker_length() + ur_words() * ur_word.symbols;
        return bootstraps() ? plain_word.k / plain_bits : plain_word.symbols;
    }

    uint64_t chain_symbols(size_t count) const
    {
        return symbols(0) + uint64_t{count - 1} * symbols(1);
    }

    // The share of them that comes from the matcher.
    double matched_share(size_t count) const
    {
        return static_cast<double>(ur_words() * ur_word.sent_data +
                                   uint64_t{count - 1} * plain_word.sent_data) /
               static_cast<double>(chain_symbols(count));
    }

    // Check bits that a block carries, in a chain of `count`.
    size_t carried_checks(size_t block, size_t count) const
    {
        return block + 1 < count ? check_bytes : 0;
    }

    // Payload that a block has room for, and where it starts in the chain's payload.
    size_t slice_bytes(size_t block, size_t count) const
    {
        const size_t room =
            block == 0 ? ur_words() * ur_word.body_bytes - header_bytes() : plain_word.body_bytes;
        return room - carried_checks(block, count);
    }

    size_t slice_start(size_t block) const
    {
        return block == 0 ? 0 : chain_bytes(block) - check_bytes;
    }

    size_t chain_bytes(size_t count) const
    {
        return slice_bytes(0, 1) + (count - 1) * (plain_word.body_bytes - check_bytes);
    }

    size_t blocks_for(size_t payload_bytes) const
    {
        const size_t beyond_ur = std::max(payload_bytes, chain_bytes(1)) - chain_bytes(1);
        return 1 + divide_up(beyond_ur, plain_word.body_bytes - check_bytes);
    }

    size_t tail_n(uint8_t form) const { return tail_sizes::n(form, ur_word.k, ur_word.n); }
    size_t tail_symbols(uint8_t form) const
    {
        return tail_sizes::words(form) * tail_n(form) / plain_bits;
    }

    uint64_t symbols_of(chain_shape shape) const
    {
        return (shape.blocks > 0 ? chain_symbols(shape.blocks) : short_marker_length()) +
               tail_symbols(shape.tail);
    }

    // A tail takes the place of the last block if it is shorter.
    chain_shape shape_for(size_t payload_bytes) const
    {
        const chain_shape whole{blocks_for(payload_bytes), 0};
        const size_t before = whole.blocks - 1;
        const chain_shape cut{before,
                              tails.form_for(before > 0 ? payload_bytes - chain_bytes(before)
                                                        : payload_bytes + header_bytes())};
        return version > 1 && cut.tail > 0 && symbols_of(cut) < symbols_of(whole) ? cut : whole;
    }
};

} // namespace gr::shaping
