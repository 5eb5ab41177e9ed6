// SPDX-License-Identifier: GPL-3.0-or-later
// The carrier's phase on symbols that are known, with at most one slip by quarter turns among them.
#pragma once

#include "mapping/observations.h"

#include <array>

namespace gr::shaping {

// In the order of their likelihood as slips.
constexpr std::array<sample, 4> quarter_turns{{{1, 0}, {0, 1}, {0, -1}, {-1, 0}}};

// A phase is the factor of magnitude 1 by which the symbols were turned.
struct phase_fit {
    sample before = 1;
    sample after = 1;
    size_t slip = 0;     // the first symbol with the later phase
    double evidence = 0; // the power that the fit explains, over the noise on one symbol

    // Noise alone gets there once in 20,000 times.
    static constexpr double convincing = 10;

    // Appends the symbols with their phase removed.
    void remove(const sample* symbols, size_t count, std::vector<sample>& out) const;
};

// Looks only at the angles of what was received, so that a click cannot mislead it.
phase_fit fit_phase(const noisy_symbols& received, const sample* sent, size_t count);

struct settled_phase {
    size_t first = 0;
    phase_fit fit; // of the symbols from `first` on
};

// Leaves out the start if the end has another phase, as behind a loop that is still pulling in.
settled_phase fit_settled_phase(const noisy_symbols& received, const sample* sent, size_t count);

} // namespace gr::shaping
