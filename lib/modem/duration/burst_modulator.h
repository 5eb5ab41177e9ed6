// SPDX-License-Identifier: GPL-3.0-or-later
// The symbols of one chain to the samples of one burst, a piece at a time.
#pragma once

#include "modem/burst/burst_header.h"
#include "modem/burst/pulse_filter.h"

namespace gr::shaping {

class burst_modulator
{
public:
    // `header` and `filter` are what all bursts of a sender share; the filter must outlive this.
    burst_modulator(burst_header header, const pulse_filter& filter, double samples_per_chip,
                    std::vector<uint8_t> symbols);

    uint64_t samples_left() const { return d_samples - d_sent; }

    void generate(sample* out, size_t count);

private:
    sample next_chip();
    sample next_symbol_chip();

    const pulse_filter& d_filter;
    double d_samples_per_chip;
    float d_scale;
    std::array<int, 2> d_durations;
    std::vector<uint8_t> d_symbols;
    std::array<uint8_t, burst_header::size> d_header{};
    uint64_t d_segments;
    uint64_t d_samples;
    uint64_t d_sent = 0;

    waveform::chip_sequence d_preamble{waveform::chip_sequence::preamble};
    waveform::chip_sequence d_pilots{waveform::chip_sequence::pilots};
    waveform::chip_sequence d_header_chips{waveform::chip_sequence::header};
    waveform::symbol_phases d_phases;
    uint64_t d_next_chip = 0;
    size_t d_next_symbol = 0;
    int d_hold = 0; // chips left of the current symbol
    sample d_symbol_chip;

    std::vector<sample> d_window; // the chips before d_next_chip that the filter still needs
};

} // namespace gr::shaping
