// SPDX-License-Identifier: GPL-3.0-or-later
// matcher::match() and matcher::dematch() for a word_coder.
#pragma once

#include "common/bits.h"
#include "matching/word_coder.h"

namespace gr::shaping {

inline size_t match_words(const word_coder& coder, const uint8_t* bits, size_t count,
                          std::vector<uint8_t>& symbols)
{
    auto word = packed_buffer(coder.word_bits());
    size_t used = 0;
    for (; used + coder.word_bits() <= count; used += coder.word_bits()) {
        pack_bits(bits + used, coder.word_bits(), word.data());
        symbols.resize(symbols.size() + coder.length());
        coder.match(word.data(), &symbols[symbols.size() - coder.length()]);
    }
    return used;
}

inline size_t dematch_blocks(const word_coder& coder, const uint8_t* symbols, size_t count,
                             std::vector<uint8_t>& bits)
{
    auto word = packed_buffer(coder.word_bits());
    size_t used = 0;
    for (; used + coder.length() <= count && coder.dematch(symbols + used, word.data());
         used += coder.length())
        append_unpacked(word.data(), coder.word_bits(), bits);
    return used;
}

} // namespace gr::shaping
