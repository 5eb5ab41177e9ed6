// SPDX-License-Identifier: GPL-3.0-or-later
// The chips of symbols that differ in duration.
#pragma once

#include "modem/burst/waveform.h"

namespace gr::shaping {

class duration_chips
{
public:
    duration_chips(const std::array<int, 2>& durations, std::vector<uint8_t> symbols)
        : d_durations(durations), d_symbols(std::move(symbols))
    {
    }

    // Symbols of 0 follow the last.
    sample operator()()
    {
        if (d_hold == 0) {
            d_hold = d_durations[d_next < d_symbols.size() ? d_symbols[d_next++] & 1 : 0];
            d_chip = waveform::phasor(d_phases.next());
        }
        --d_hold;
        return d_chip;
    }

private:
    std::array<int, 2> d_durations;
    std::vector<uint8_t> d_symbols;
    waveform::symbol_phases d_phases;
    size_t d_next = 0;
    int d_hold = 0; // chips left of the current symbol
    sample d_chip;
};

} // namespace gr::shaping
