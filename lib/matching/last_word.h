// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/matcher.h>

namespace gr::shaping {

// Completes a word that the end of a stream has left open with zeros, and appends its block.
inline void match_last_word(const matcher& matcher, std::vector<uint8_t> word,
                            std::vector<uint8_t>& symbols)
{
    if (word.empty())
        return;
    const size_t size = symbols.size() + matcher.block_length();
    word.resize(matcher.longest_word());
    matcher.match(word.data(), word.size(), symbols);
    symbols.resize(size); // the zeros may have made further words
}

} // namespace gr::shaping
