// SPDX-License-Identifier: GPL-3.0-or-later
// The samples of one burst, a piece at a time.
#pragma once

#include "dsp/peak_reducer.h"
#include "dsp/pulse_filter.h"
#include "modem/burst/burst_header.h"

#include <functional>
#include <optional>

namespace gr::shaping {

struct burst_body {
    waveform::pilot_pattern pattern;
    size_t segments;
    std::function<sample()> next_payload_chip;
    // As in burst_level.h. Without one, no chip's magnitude may be above 1.
    std::optional<double> peak_limit_db = std::nullopt;
};

// From the first of the preamble on.
class burst_chips
{
public:
    burst_chips(const burst_header& header, burst_body body)
        : d_header(header), d_body(std::move(body))
    {
    }

    // Zeros follow the last.
    sample next();

private:
    burst_header d_header;
    burst_body d_body;
    waveform::chip_sequence d_preamble{waveform::chip_sequence::preamble};
    waveform::chip_sequence d_pilots{waveform::chip_sequence::pilots};
    waveform::chip_sequence d_header_chips{waveform::chip_sequence::header};
    uint64_t d_next = 0;
};

class burst_modulator
{
public:
    // The filter must outlive this.
    burst_modulator(const burst_header& header, burst_body body, const pulse_filter& filter,
                    double samples_per_chip);

    uint64_t samples_left() const { return d_samples - d_sent; }

    void generate(sample* out, size_t count);

private:
    void shape_pulses(sample* out, size_t count);

    const pulse_filter& d_filter;
    double d_samples_per_chip;
    float d_scale;
    uint64_t d_samples;
    uint64_t d_sent = 0;
    uint64_t d_shaped = 0; // ahead of those by the reducer's delay
    std::optional<peak_reducer> d_reducer;
    burst_chips d_chips;
    uint64_t d_next_chip = 0;
    std::vector<sample> d_window; // the chips before d_next_chip that the filter still needs
};

} // namespace gr::shaping
