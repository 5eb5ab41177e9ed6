// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::shaping {

// Translates between words of one length and blocks of one length. Words are packed, in buffers
// from packed_buffer(). Symbols are one per byte.
class word_coder
{
public:
    static constexpr size_t max_symbols = 32;

    virtual ~word_coder() = default;

    virtual size_t length() const = 0;
    virtual size_t word_bits() const = 0;

    // The share of each symbol, over all words.
    virtual std::vector<double> pmf() const = 0;

    virtual void match(const uint8_t* word, uint8_t* symbols) const = 0;

    // Fails for a block that match() never makes.
    virtual bool dematch(const uint8_t* symbols, uint8_t* word) const = 0;
};

} // namespace gr::shaping
