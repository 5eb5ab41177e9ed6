// SPDX-License-Identifier: GPL-3.0-or-later
// How strong a burst of QAM is, and what peak reduction does to its symbols.
//
// A peak limit is the largest sample over the mean power before peak reduction, in dB. The largest
// sample is always the same, so a lower limit is a stronger and more distorted burst.
#pragma once

#include <gnuradio/shaping/qam_format.h>

#include "link/air_facts.h"

namespace gr::shaping {

// The limit that symbols of up to that magnitude cannot reach. For 1, it is the default signal's.
SHAPING_API double unreached_peak_limit_db(double symbol_peak = 1);

// Each is a share of the mean power before peak reduction.
struct reduced_powers {
    double sent = 1;
    double symbols = 1;    // behind the receiver's filter
    double distortion = 0; // likewise
};

// From a seeded run, which takes a few milliseconds.
SHAPING_API reduced_powers powers_at(const qam_format& format, double peak_limit_db);

// The format's own, or else the lowest that costs its link well under 0.1 dB of Es/N0. Finding that
// takes several runs.
SHAPING_API double peak_limit_db_of(const qam_format& format);

} // namespace gr::shaping
