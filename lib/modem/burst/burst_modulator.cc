// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/burst/burst_modulator.h"

#include "common/decibels.h"
#include "modem/burst/burst_level.h"

#include <algorithm>

namespace gr::shaping {

using namespace waveform;

sample burst_chips::next()
{
    const uint64_t chip = d_next++;
    if (chip < preamble_chips)
        return d_preamble.next();
    const uint64_t segment = (chip - preamble_chips) / segment_chips;
    const size_t place = (chip - preamble_chips) % segment_chips;
    if (segment >= header_segments + d_body.segments)
        return 0;
    if (segment >= header_segments)
        return d_body.pattern.is_pilot(place) ? d_pilots.next() : d_body.next_payload_chip();
    if (header_pilots.is_pilot(place))
        return d_pilots.next();
    const size_t bit = (segment * payload_chips + place) % (8 * burst_header_size);
    return d_header_chips.next() * (bit_at(d_header.data(), bit) != 0 ? -1.F : 1.F);
}

burst_modulator::burst_modulator(const burst_header& header, burst_body body,
                                 const pulse_filter& filter, double samples_per_chip)
    : d_filter(filter), d_samples_per_chip(samples_per_chip),
      d_scale(largest_sample / (body.peak_limit_db
                                    ? static_cast<float>(amplitude_ratio(*body.peak_limit_db))
                                    : filter.peak_gain())),
      d_samples(static_cast<uint64_t>(
          std::ceil(static_cast<double>(overhead_chips + uint64_t{body.segments} * segment_chips) *
                    samples_per_chip))),
      d_reducer(body.peak_limit_db ? std::optional(peak_reducer(largest_sample, samples_per_chip))
                                   : std::nullopt),
      d_chips(header, std::move(body)), d_window(filter.reach())
{
    if (d_reducer) {
        std::vector<sample> start(d_reducer->delay());
        shape_pulses(start.data(), start.size());
        d_reducer->apply(start.data(), start.size());
    }
}

void burst_modulator::generate(sample* out, size_t count)
{
    shape_pulses(out, count);
    if (d_reducer)
        d_reducer->apply(out, count);
    d_sent += count;
}

void burst_modulator::shape_pulses(sample* out, size_t count)
{
    const size_t reach = d_filter.reach();
    const double end = static_cast<double>(d_shaped + count) / d_samples_per_chip;
    while (static_cast<double>(d_next_chip) <= end + static_cast<double>(reach))
        d_window.push_back(d_next_chip++ < guard_chips ? 0 : d_scale * d_chips.next());
    const double first = static_cast<double>(d_next_chip) - static_cast<double>(d_window.size());
    for (size_t i = 0; i < count; ++i)
        out[i] = d_filter.at(d_window.data(),
                             static_cast<double>(d_shaped++) / d_samples_per_chip - first);
    d_window.erase(d_window.begin(), d_window.end() - (2 * reach + 1));
}

} // namespace gr::shaping
