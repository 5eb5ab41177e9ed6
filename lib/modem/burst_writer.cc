// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/burst_writer.h"

#include "coding/qam_mode.h"
#include "modem/duration/duration_chips.h"

namespace gr::shaping {

burst_writer::burst_writer(const modem_settings& settings)
    : d_settings(settings), d_headers(settings)
{
    if (settings.qam() != nullptr)
        set_format(*settings.format);
}

void burst_writer::set_format(const chain_format& format)
{
    set_link(describe(format));
    if (const auto* const qam = dynamic_cast<const qam_format*>(&format))
        set_peak(qam->frame_mode().part().peak());
}

void burst_writer::begin(symbol_row symbols)
{
    std::visit([this](auto& row) { begin_with(std::move(row)); }, symbols);
}

void burst_writer::begin_with(std::vector<uint8_t> symbols)
{
    const size_t ones =
        std::count_if(symbols.begin(), symbols.end(), [](uint8_t s) { return s & 1; });
    const size_t segments = waveform::body_segments(d_settings.durations, symbols.size(), ones);
    const burst_header header = d_headers.header(symbols.size(), ones, segments);
    d_burst.emplace(header,
                    burst_body{waveform::body_pilots(d_settings.format->version()), segments,
                               duration_chips(d_settings.durations, std::move(symbols))},
                    d_filter, d_settings.samples_per_chip);
}

void burst_writer::begin_with(std::vector<sample> symbols)
{
    const size_t segments = waveform::qam_segments(symbols.size());
    const burst_header header = d_headers.header(symbols.size(), 0, segments);
    float power = d_peak * d_peak;
    for (const sample& symbol : symbols) // whatever they are, nothing clips
        power = std::max(power, std::norm(symbol));
    waveform::chip_sequence filler(waveform::chip_sequence::header);
    while (symbols.size() < segments * waveform::qam_payload_chips)
        symbols.push_back(filler.next());
    d_burst.emplace(
        header,
        burst_body{waveform::qam_pilots, segments,
                   [all = std::move(symbols), next = size_t{0}]() mutable { return all[next++]; },
                   std::sqrt(power)},
        d_filter, d_settings.samples_per_chip);
}

} // namespace gr::shaping
