// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/burst_writer.h"

#include "coding/qam_mode.h"
#include "modem/duration/duration_chips.h"

#include <utility>

namespace gr::shaping {
namespace {

// A framer's symbols are scrambled, so each stretch of them has about the same power, and their
// fourth moment is at most that of noise, which is 2.
bool are_like_a_framers(const std::vector<sample>& symbols)
{
    constexpr size_t stretch = 256;
    double fourth_moments = 0;
    for (size_t first = 0; first + stretch <= symbols.size(); first += stretch) {
        float power = 0;
        for (size_t i = first; i < first + stretch; ++i) {
            power += std::norm(symbols[i]) / stretch;
            fourth_moments += std::norm(symbols[i]) * std::norm(symbols[i]);
        }
        if (!(power > 0.5F && power < 1.6F))
            return false;
    }
    return fourth_moments < 2.5 * static_cast<double>(symbols.size());
}

} // namespace

burst_writer::burst_writer(const modem_settings& settings)
    : d_settings(settings), d_headers(settings)
{
    if (settings.qam() != nullptr)
        set_format(*settings.format);
}

void burst_writer::set_format(const chain_format& format)
{
    set_link(describe(format));
    if (const auto* const qam = dynamic_cast<const qam_format*>(&format)) {
        set_peak(qam->frame_mode().part().peak());
        set_peak_limit(peak_limit_db_of(*qam));
    }
}

// The limit so far was that of other symbols.
void burst_writer::set_peak(float peak)
{
    if (std::exchange(d_peak, peak) != peak)
        d_peak_limit_db = unreached_peak_limit_db(std::max(peak, 1.F));
}

void burst_writer::begin(symbol_row symbols)
{
    std::visit([this](auto& row) { begin_with(std::move(row)); }, symbols);
}

void burst_writer::begin_packet(const packet_header& header, const uint8_t* bytes)
{
    if (!d_packets)
        d_packets.emplace(d_settings.samples_per_chip);
    d_packet = d_packets->samples_of(header, bytes);
    d_packet_left = d_packet.size();
    d_burst.reset();
}

void burst_writer::generate(sample* out, size_t count)
{
    if (d_burst) {
        d_burst->generate(out, count);
        return;
    }
    std::copy_n(d_packet.end() - d_packet_left, count, out);
    d_packet_left -= count;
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
    // Symbols that are not the format's make the burst so weak that no peak is left to reduce.
    const float usual = d_peak * d_peak;
    float power = usual;
    for (sample& symbol : symbols) {
        if (!std::isfinite(std::norm(symbol)))
            symbol = 0;
        power = std::max(power, std::norm(symbol));
    }
    const double limit_db = power < 1.01F * usual && are_like_a_framers(symbols)
                                ? d_peak_limit_db
                                : unreached_peak_limit_db(std::sqrt(std::max(power, 1.F)));
    d_headers.set_peak_limit(limit_db);
    const burst_header header = d_headers.header(symbols.size(), 0, segments);
    waveform::chip_sequence filler(waveform::chip_sequence::header);
    while (symbols.size() < segments * waveform::qam_payload_chips)
        symbols.push_back(filler.next());
    d_burst.emplace(
        header,
        burst_body{waveform::qam_pilots, segments,
                   [all = std::move(symbols), next = size_t{0}]() mutable { return all[next++]; },
                   limit_db},
        d_filter, d_settings.samples_per_chip);
}

} // namespace gr::shaping
