// SPDX-License-Identifier: GPL-3.0-or-later
// A tail is a few short codewords that hold what is too little for a block. Its form is a byte:
// 1 to 60 for one word of 64 times as many data bits, and then 2, 3, ... words of the largest size.
#pragma once

#include "common/bits.h"

#include <algorithm>
#include <array>

namespace gr::shaping {

struct tail_sizes {
    static constexpr size_t step = 64;
    static constexpr size_t sizes = 60;

    // What a word holds, by form - 1. All zeros where there are no tails.
    std::array<uint16_t, sizes> body_bytes{};

    static size_t words(uint8_t form)
    {
        return form <= sizes ? form > 0 ? 1 : 0 : form - sizes + 1;
    }
    static size_t k(uint8_t form) { return step * std::min<size_t>(form, sizes); }

    // A short code needs a lower rate than the ur-block's to be as safe, and more so the shorter.
    static size_t n(uint8_t form, size_t ur_k, size_t ur_n)
    {
        const uint64_t padded = k(form) / 8 * 9 + 400;
        return std::min<uint64_t>((padded * ur_n + ur_k - 1) / ur_k, 1 << 16);
    }

    size_t word_bytes(uint8_t form) const { return body_bytes[k(form) / step - 1]; }

    // The first that holds as many, or 0.
    uint8_t form_for(size_t bytes) const
    {
        const size_t largest = body_bytes.back();
        if (bytes > largest)
            return bytes > largest * words(UINT8_MAX) ? 0 : divide_up(bytes, largest) + sizes - 1;
        return std::find_if(body_bytes.begin(), body_bytes.end(),
                            [&](size_t room) { return room >= bytes; }) -
               body_bytes.begin() + 1;
    }
};

} // namespace gr::shaping
