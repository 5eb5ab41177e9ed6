// SPDX-License-Identifier: GPL-3.0-or-later
// Packets to samples.
#pragma once

#include "dsp/pulse_filter.h"
#include "modem/packet/packet_coding.h"

namespace gr::shaping {

class packet_writer
{
public:
    explicit packet_writer(double samples_per_chip) : d_samples_per_chip(samples_per_chip) {}

    // `bytes` are those of all words. A peak limit of 0 takes the mode's usual one. Throws
    // std::invalid_argument for a header with a problem.
    std::vector<sample> samples_of(packet_header header, const uint8_t* bytes);

private:
    double d_samples_per_chip;
    pulse_filter d_filter{1};
    packet_codes d_codes;
};

} // namespace gr::shaping
