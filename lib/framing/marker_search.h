// SPDX-License-Identifier: GPL-3.0-or-later
// Looks for markers in a window, and at each place only once.
#pragma once

#include "framing/symbol_window.h"
#include "framing/turned_marker.h"

#include <optional>

namespace gr::shaping {

class marker_search
{
public:
    // The bits are as in mode::plain_bits(). Only QAM symbols can be of `any_phase`.
    marker_search(size_t bits_per_symbol, bool any_phase)
        : d_bits(bits_per_symbol), d_any_phase(any_phase)
    {
    }

    // No marker that is still to be found starts before this.
    uint64_t position() const { return d_position; }
    void skip_to(uint64_t position) { d_position = std::max(d_position, position); }

    // The start of the next one that ends by `end`.
    std::optional<uint64_t> next(const symbol_window& window, uint64_t end)
    {
        while (d_bits * d_position + marker_symbols <= d_bits * end) {
            const size_t places = d_bits * (end - d_position) - marker_symbols + 1;
            const size_t place = find(window.at(d_position), places);
            d_position += (place + d_bits - 1) / d_bits;
            if (place < places && place % d_bits == 0)
                return d_position++;
        }
        return {};
    }

    bool is_at(const symbol_window& window, uint64_t position) const
    {
        return d_bits * (window.end() - position) >= marker_symbols &&
               find(window.at(position), 1) == 0;
    }

private:
    // The places count bits.
    size_t find(const observations& row, size_t places) const
    {
        return d_any_phase
                   ? std::min(2 * find_turned_marker(row.symbols(), (places + 1) / 2), places)
                   : find_marker(row.plain_bits(), places);
    }

    size_t d_bits;
    bool d_any_phase;
    uint64_t d_position = 0;
};

} // namespace gr::shaping
