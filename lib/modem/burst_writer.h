// SPDX-License-Identifier: GPL-3.0-or-later
// The symbols of chains to the samples of bursts, for both payloads.
#pragma once

#include "coding/mode.h"
#include "modem/burst/burst_level.h"
#include "modem/burst/burst_modulator.h"
#include "modem/packet/packet_writer.h"

#include <optional>

namespace gr::shaping {

class burst_writer
{
public:
    explicit burst_writer(const modem_settings& settings);
    burst_writer(const burst_writer&) = delete;
    burst_writer& operator=(const burst_writer&) = delete;

    // From the next burst on. The peak is the largest magnitude that a QAM symbol may have, and
    // the limit is that of burst_level.h.
    void set_format(const chain_format& format);
    void set_link(const link_description& link) { d_headers.set_link(link); }
    void set_peak(float peak);
    void set_peak_limit(double peak_limit_db) { d_peak_limit_db = peak_limit_db; }

    // The symbols must be of the payload that the settings have.
    void begin(symbol_row symbols);

    // As packet_writer::samples_of().
    void begin_packet(const packet_header& header, const uint8_t* bytes);

    uint64_t samples_left() const { return d_burst ? d_burst->samples_left() : d_packet_left; }
    void generate(sample* out, size_t count);

private:
    void begin_with(std::vector<uint8_t> symbols);
    void begin_with(std::vector<sample> symbols);

    modem_settings d_settings;
    header_writer d_headers;
    float d_peak = 1;
    double d_peak_limit_db = unreached_peak_limit_db();
    pulse_filter d_filter{1};
    std::optional<burst_modulator> d_burst; // unless a packet came last
    std::optional<packet_writer> d_packets;
    std::vector<sample> d_packet;
    size_t d_packet_left = 0;
};

} // namespace gr::shaping
