// SPDX-License-Identifier: GPL-3.0-or-later
// Fitting a link to the modem.
#pragma once

#include "modem/burst/waveform.h"

namespace gr::shaping {

// Where blocks stand alone, the format with chains so short that an outage costs at most half a
// second beyond itself, as far as the code's length allows.
SHAPING_API chain_format::sptr with_short_bursts(const modem_settings& settings,
                                                 double chip_rate = 5e5);

// The Ec/N0, or for QAM the Es/N0, from which on the link's blocks arrive, to about half a decibel.
// It decodes seeded words of the link's own codes, which takes about a second for a DVB code.
SHAPING_API double needed_snr_db(const modem_settings& settings);

} // namespace gr::shaping
