// SPDX-License-Identifier: GPL-3.0-or-later
// A codeword as QAM symbols, each of two parts. Its bits are put in a row, the data bits that are
// sent first, and that row fills one level of all labels after the other. The signs come last.
#pragma once

#include <gnuradio/shaping/ldpc_code.h>

#include "common/bits.h"
#include "common/sample.h"
#include "mapping/ask.h"

namespace gr::shaping {

// The data bits in the order of that row, and then those that are not sent.
std::vector<uint32_t> data_in_row_order(const ldpc_code& code, size_t levels);

// Where a level starts in the row, in units of the frame's parts.
size_t turn_of(size_t level, size_t levels);

class ask_frame
{
public:
    static size_t symbols_for(size_t bits, size_t levels) { return divide_up(bits, 2 * levels); }
    static size_t parts_for(size_t bits, size_t levels) { return 2 * symbols_for(bits, levels); }

    // A row that is `reversed` gives the data bits the most reliable levels, which suits 5G's
    // codes.
    ask_frame(const ldpc_code& code, ask part, bool reversed = false);

    const ask& part() const { return d_part; }
    size_t bits() const { return d_bits; }
    size_t symbols() const { return d_parts / 2; }

    // `count` symbols of a codeword, from `first` on.
    void map(const uint8_t* codeword, size_t count, sample* symbols, size_t first = 0) const;

    // The soft bits of the codeword, somewhere in `room`.
    const float* demap(const sample* symbols, float gain, const ask_demapper& demapper,
                       std::vector<float>& room) const;

    // The same in two steps, for any demapper: where it writes, and the soft bits after it has.
    ask_demapper::outputs rows_in(std::vector<float>& room) const;
    const float* in_code_order(std::vector<float>& room) const;

private:
    ask d_part;
    size_t d_bits;
    size_t d_parts;
    std::vector<uint32_t> d_places; // of the row's bits in the codeword; empty if they are the same
};

} // namespace gr::shaping
