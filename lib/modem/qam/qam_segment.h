// SPDX-License-Identifier: GPL-3.0-or-later
// A segment of a QAM burst behind the matched filter.
#pragma once

#include "dsp/equaliser.h"
#include "modem/burst/waveform.h"

namespace gr::shaping {

struct qam_segment {
    static constexpr size_t length = waveform::segment_chips;
    static constexpr size_t groups = waveform::qam_pilots.groups;
    static constexpr size_t group_chips = waveform::qam_pilots.group_chips();

    const sample* own_chips() const { return &chips[equaliser::past]; }

    std::array<sample, length + equaliser::taps - 1> chips{}; // with those that the equaliser reads
    std::array<float, length + equaliser::taps - 1> damage{}; // variances that pulses have left
    std::array<sample, length> known;                         // 0 for a symbol
    size_t heard = length;   // whole groups; the last of a packet may have fewer
    bool is_known = false;   // all of it
    bool has_jumped = false; // the clock, since the segment before
};

} // namespace gr::shaping
