// SPDX-License-Identifier: GPL-3.0-or-later
// Table-driven translation between the words of a canonical prefix code and binary blocks.
#pragma once

#include "common/bits.h"

#include <string>

namespace gr::shaping {

// Bits and symbols are packed, in buffers from packed_buffer().
class prefix_code
{
public:
    struct progress {
        size_t bits;
        size_t symbols;
    };

    // One length per block, as from ghc_block_lengths(); at least two blocks are sent.
    prefix_code(std::vector<int> lengths, unsigned block_length);

    const std::vector<int>& lengths() const { return d_lengths; }
    const std::vector<std::string>& words() const { return d_words; }
    unsigned block_length() const { return d_block_length; }
    size_t shortest_word() const { return d_lengths[d_order.front()]; }
    size_t longest_word() const { return d_count.size() - 1; }

    // Goes on until the bits hold no whole word or another block would exceed max_symbols.
    progress match(const uint8_t* bits, size_t count, bit_writer& symbols,
                   size_t max_symbols) const;

    // Goes on until the symbols hold no whole block, or one that is never sent.
    progress dematch(const uint8_t* symbols, size_t count, uint8_t* bits) const;

private:
    // 12 bits make the tables 16 and 32 kB. Wider ones translate more per look-up but leave the
    // first-level cache.
    static constexpr unsigned index_bits = 12;

    bool match_word(const uint8_t* bits, size_t count, size_t& position, uint32_t& block) const;
    void fill_match_table();
    void fill_dematch_table();

    std::vector<int> d_lengths;
    unsigned d_block_length;
    unsigned d_group; // symbols per look-up in d_dematch
    std::vector<std::string> d_words;
    std::vector<uint32_t> d_order; // blocks in canonical order
    std::vector<uint32_t> d_count; // words of each length

    // From the top: symbols (21 bits), how many (5), input bits used (6). 0 if no word ends.
    std::vector<uint32_t> d_match;
    // From the top: words (56 bits), their length (8). 0 if they are longer or do not exist.
    std::vector<uint64_t> d_dematch;
};

} // namespace gr::shaping
