// SPDX-License-Identifier: GPL-3.0-or-later
// Enumerative sphere shaping: a word is the number of a block, in the order of the alphabet, among
// all blocks within a limit on the energy.
//
// Symbol s is the amplitude 2 s + 1, whose square is 1 + 8 weight(s). So limits count weights.
#pragma once

#include "common/bits.h"
#include "matching/word_coder.h"

#include <memory>

namespace gr::shaping {

constexpr size_t weight_of(size_t symbol) { return symbol * (symbol + 1) / 2; }

// Exactly how many blocks there are of each length and within each limit.
class SHAPING_API sphere_table
{
public:
    static constexpr size_t max_length = 1024;
    static constexpr size_t max_bytes = size_t{1} << 26;

    sphere_table(size_t symbols, size_t length);

    // Both count as far as they need, and refuse to go past max_bytes.
    void reach(size_t limit);
    size_t limit_for(size_t length, size_t bits); // the least that has 2^bits blocks

    size_t symbols() const { return d_symbols; }

    // A count has limbs(length) limbs, the lowest first, and zeros up to those of the longest.
    size_t limbs(size_t length) const { return length * d_symbol_bits / 64 + 1; }
    const uint64_t* count(size_t length, size_t limit) const
    {
        return &d_counts[limit * d_column + length * d_stride];
    }
    size_t whole_bits(size_t length, size_t limit) const; // floor(log2) of it

private:
    size_t d_symbols;
    size_t d_symbol_bits = 0;
    size_t d_length;
    size_t d_stride;
    size_t d_column;
    std::vector<uint64_t> d_counts;
};

// Uses the first 2^bits blocks.
class sphere_coder final : public word_coder
{
public:
    sphere_coder(std::shared_ptr<const sphere_table> table, size_t length, size_t limit,
                 size_t bits)
        : d_table(std::move(table)), d_length(length), d_limit(limit), d_bits(bits)
    {
    }

    size_t length() const override { return d_length; }
    size_t word_bits() const override { return d_bits; }
    std::vector<double> pmf() const override;

    void match(const uint8_t* word, uint8_t* symbols) const override { match_at(word, 0, symbols); }
    bool dematch(const uint8_t* symbols, uint8_t* word) const override;

    // For words that follow each other.
    void match_at(const uint8_t* bits, size_t position, uint8_t* symbols) const;
    bool dematch_to(const uint8_t* symbols, bit_writer& out) const;

private:
    std::shared_ptr<const sphere_table> d_table;
    size_t d_length;
    size_t d_limit;
    size_t d_bits;
};

} // namespace gr::shaping
