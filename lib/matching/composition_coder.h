// SPDX-License-Identifier: GPL-3.0-or-later
// Arithmetic coding between words of a fixed length and blocks of a fixed composition, after
// Schulte and Böcherer. It uses integers only; docs/chain-format.md is the specification.
//
// The blocks divide [0, 1) among them, in order. A word is a binary fraction, and matches the block
// that it falls in. Words are short enough that no two fall in one block.
#pragma once

#include "matching/word_coder.h"

namespace gr::shaping {

// How often each symbol comes in a block.
using composition = std::vector<size_t>;

// Divides `length` in proportion to the weights, whose sum is below 2^40.
composition apportion(const std::vector<uint64_t>& weights, size_t length);

size_t word_bits_for(const composition& counts);

class composition_coder final : public word_coder
{
public:
    // Up to here, rounding widens no block by more than 2 %: of two symbols, and of more.
    static constexpr size_t max_length = size_t{1} << 21;
    static constexpr size_t max_general_length = size_t{1} << 18;

    explicit composition_coder(composition counts);

    // Of two symbols, of which only the lowest bit is read.
    composition_coder(size_t length, size_t ones)
        : composition_coder(composition{length - ones, ones})
    {
    }

    size_t length() const override { return d_reciprocal.size(); }
    size_t ones() const { return d_counts[1]; }
    size_t word_bits() const override { return d_word_bits; }
    std::vector<double> pmf() const override;

    void match(const uint8_t* word, uint8_t* symbols) const override;
    bool dematch(const uint8_t* symbols, uint8_t* word) const override;

private:
    void match_binary(const uint8_t* word, uint8_t* symbols) const;
    bool dematch_binary(const uint8_t* symbols, uint8_t* word) const;

    composition d_counts;
    size_t d_word_bits;
    std::vector<uint64_t> d_reciprocal; // (2^64 - 1) / the symbols that are left, by place
};

} // namespace gr::shaping
