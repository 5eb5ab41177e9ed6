// SPDX-License-Identifier: GPL-3.0-or-later
// A second way to read a burst's header, for when the gain moves more than a synchroniser allows.
#pragma once

#include "dsp/preamble_search.h"
#include "modem/burst/burst_header.h"

namespace gr::shaping {

// The store must reach this far.
double end_of_header(const acquisition& found, double samples_per_chip);

// Each segment's pilots give its gain, and a few rates of the clock are tried. Nothing unless the
// CRC holds.
std::optional<burst_header> read_faded_header(sample_store& store, const acquisition& found);

// Each bit's soft value is positive for 0.
using header_votes = std::array<float, 8 * burst_header_size>;
std::optional<burst_header> header_from(const header_votes& votes);

} // namespace gr::shaping
