// SPDX-License-Identifier: GPL-3.0-or-later
// What both ends know of a packet's chips and words.
#pragma once

#include "coding/qam_mode.h"
#include "modem/packet/packet.h"

#include <list>

namespace gr::shaping {

std::vector<sample> packet_preamble();

// From the preamble on: the symbols of header and words, and a pilot behind each 31 of them. The
// last group is filled up. Symbols that are not known are given as 0.
std::vector<sample> packet_chips(const std::vector<sample>& symbols);

// Scrambles, or undoes it. Word -1 is the header, which has one key for all packets.
void scramble_word(const packet_header& header, int word, uint8_t* bytes, size_t count);

// The latest modes that were used. Building one takes less than a millisecond.
class packet_codes
{
public:
    struct entry {
        size_t number;
        size_t word_bytes;
        qam_mode::sptr mode;
        std::unique_ptr<mode_reader> reader; // for whoever needs one
    };

    packet_codes();

    entry& of_header() { return d_header; }
    entry& of_words(const packet_header& header);

    // Both append.
    void map_header(const packet_header& header, symbol_row& out) const;
    void map_word(const packet_header& header, int word, const uint8_t* bytes, symbol_row& out);

private:
    static constexpr size_t most_entries = 32;

    entry d_header;
    std::list<entry> d_latest;
};

} // namespace gr::shaping
