// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/logger.h>

#include <algorithm>

namespace gr::shaping {

// Warns once if the start of a stream has packed bytes, where one bit or symbol per byte is due.
class unpacked_check
{
public:
    void look_at(const void* items, size_t count, size_t alphabet, gr::logger& logger)
    {
        const auto* const first = static_cast<const uint8_t*>(items);
        const uint8_t* const end = first + std::min(count, d_left);
        d_left -= end - first;
        const uint8_t* const found =
            std::find_if(first, end, [&](uint8_t byte) { return byte >= alphabet; });
        if (found == end)
            return;
        logger.warn("the input has a byte of {}, but each byte must be one symbol from 0 to {}. "
                    "Packed bytes, such as a file's, need Unpack K Bits with K = 8 first",
                    int{*found}, alphabet - 1);
        d_left = 0;
    }

private:
    size_t d_left = 4096; // items
};

} // namespace gr::shaping
