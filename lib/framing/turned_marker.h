// SPDX-License-Identifier: GPL-3.0-or-later
// Markers in QAM symbols whose phase is not known.
#pragma once

#include "coding/phase_fit.h"
#include "framing/marker.h"

namespace gr::shaping {

// As find_marker(), but the places count symbols.
size_t find_turned_marker(const noisy_symbols& symbols, size_t places);

struct turned_marker {
    bool is_short;
    phase_fit fit;
};

// The likelier of the two.
turned_marker read_turned_marker(const noisy_symbols& start);

// As form_in(), on symbols of that phase.
uint8_t turned_form_in(const noisy_symbols& start, sample phase);

} // namespace gr::shaping
