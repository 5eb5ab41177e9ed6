// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/duration/burst_modulator.h"

#include <algorithm>

namespace gr::shaping {

using namespace waveform;

burst_modulator::burst_modulator(burst_header header, const pulse_filter& filter,
                                 double samples_per_chip, std::vector<uint8_t> symbols)
    : d_filter(filter), d_samples_per_chip(samples_per_chip), d_scale(0.95F / filter.peak_gain()),
      d_durations(header.durations), d_symbols(std::move(symbols)), d_window(filter.reach())
{
    header.symbols = d_symbols.size();
    header.ones =
        std::count_if(d_symbols.begin(), d_symbols.end(), [](uint8_t s) { return s & 1; });
    d_header = header.bytes();
    d_segments = header_segments + body_segments(d_durations, header.symbols, header.ones);
    const uint64_t chips = 2 * guard_chips + preamble_chips + d_segments * segment_chips;
    d_samples = static_cast<uint64_t>(std::ceil(static_cast<double>(chips) * samples_per_chip));
}

sample burst_modulator::next_symbol_chip()
{
    if (d_hold == 0) {
        d_hold = d_durations[d_next_symbol < d_symbols.size() ? d_symbols[d_next_symbol++] & 1 : 0];
        d_symbol_chip = phasor(d_phases.next());
    }
    --d_hold;
    return d_symbol_chip;
}

sample burst_modulator::next_chip()
{
    const uint64_t chip = d_next_chip++;
    if (chip < guard_chips + preamble_chips)
        return chip < guard_chips ? 0 : d_preamble.next();
    const uint64_t segment = (chip - guard_chips - preamble_chips) / segment_chips;
    const size_t place = (chip - guard_chips - preamble_chips) % segment_chips;
    if (segment >= d_segments)
        return 0;
    if (place >= payload_chips)
        return d_pilots.next();
    if (segment >= header_segments)
        return next_symbol_chip();
    const size_t bit = (segment * payload_chips + place) % (8 * burst_header::size);
    return d_header_chips.next() * (bit_at(d_header.data(), bit) != 0 ? -1.F : 1.F);
}

void burst_modulator::generate(sample* out, size_t count)
{
    const size_t reach = d_filter.reach();
    const double end = static_cast<double>(d_sent + count) / d_samples_per_chip;
    while (static_cast<double>(d_next_chip) <= end + static_cast<double>(reach))
        d_window.push_back(d_scale * next_chip());
    const double first = static_cast<double>(d_next_chip) - static_cast<double>(d_window.size());
    for (size_t i = 0; i < count; ++i)
        out[i] = d_filter.at(d_window.data(),
                             static_cast<double>(d_sent++) / d_samples_per_chip - first);
    d_window.erase(d_window.begin(), d_window.end() - (2 * reach + 1));
}

} // namespace gr::shaping
