// SPDX-License-Identifier: GPL-3.0-or-later
// Where the bits of a 5G transport block go: what its encoder and its decoder share.
// The numbers of sections are those of 3GPP TS 38.212.
#pragma once

#include "ldpc/families/nr.h"

namespace gr::shaping {

// One of the CRCs of 5.1, over bits that are one per byte.
struct nr_crc {
    size_t bits;
    uint32_t (*of)(const uint8_t* data, size_t count);

    // Writes it behind the `count` bits.
    void attach(uint8_t* data, size_t count) const;

    // Whether it is what follows the `count` bits.
    bool holds(const uint8_t* data, size_t count) const { return of(data, count + bits) == 0; }
};

struct nr_layout {
    size_t size;
    double rate;
    int bits_per_symbol;
    int layers;
    size_t buffer_bits;

    size_t code_blocks;
    nr_crc payload_crc;
    nr_crc block_crc; // the payload's, if there is only one code block
    size_t share;     // of the payload and its CRC, in each code block
    nr_mother_code mother;

    // The bits of a transmission that belong to one code block (5.4.2.1, 5.5).
    struct span {
        size_t first;
        size_t count;
    };
    span span_of(size_t code_block, size_t length) const;

    // The circular buffer is that many bits from the start of the mother code's codeword.
    size_t ring() const;

    // Where a redundancy version starts in it.
    size_t start_of(int rv) const;

    // Bit selection and interleaving (5.4.2) for `count` bits of a code block. In each call of
    // visit(from, to, run), bit from + i of the ring is sent at to + i * bits_per_symbol, for i <
    // run.
    template <class Visit>
    void for_each_run(size_t count, int rv, Visit visit) const
    {
        const size_t step = bits_per_symbol;
        const size_t symbols = count / step;
        const size_t end = ring();
        size_t from = start_of(rv);
        for (size_t level = 0; level < step; ++level)
            for (size_t symbol = 0; symbol < symbols;) {
                const size_t run = std::min(symbols - symbol, end - from);
                visit(from, symbol * step + level, run);
                symbol += run;
                from = (from + run) % end;
            }
    }
};

} // namespace gr::shaping
