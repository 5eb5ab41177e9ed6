// SPDX-License-Identifier: GPL-3.0-or-later
// Arithmetic coding between words of a fixed length and blocks with a fixed number of ones, after
// Schulte and Böcherer. It uses integers only; docs/chain-format.md is the specification.
//
// The blocks divide [0, 1) among them, in order. A word is a binary fraction, and matches the block
// that it falls in. Words are short enough that no two fall in one block.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::shaping {

class composition_coder
{
public:
    // Up to here, rounding widens no block by more than 2 %.
    static constexpr size_t max_length = size_t{1} << 21;

    composition_coder(size_t length, size_t ones);

    size_t length() const { return d_length; }
    size_t ones() const { return d_ones; }
    size_t word_bits() const { return d_word_bits; }

    // Words are packed, in buffers from packed_buffer(). Symbols are one per byte.
    void match(const uint8_t* word, uint8_t* symbols) const;

    // Fails for a block that match() never makes.
    bool dematch(const uint8_t* symbols, uint8_t* word) const;

private:
    size_t d_length;
    size_t d_ones;
    size_t d_word_bits;
    std::vector<uint64_t> d_reciprocal; // (2^64 - 1) / the symbols that are left, by place
};

} // namespace gr::shaping
