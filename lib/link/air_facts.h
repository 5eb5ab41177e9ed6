// SPDX-License-Identifier: GPL-3.0-or-later
// Facts of the waveform on which the choice of a link depends too.
#pragma once

#include <cstddef>

namespace gr::shaping {

constexpr float largest_sample = 0.95F;
constexpr size_t symbols_between_pilots = 31; // of QAM

} // namespace gr::shaping
