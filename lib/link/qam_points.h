// SPDX-License-Identifier: GPL-3.0-or-later
// Where QAM links work. scripts/calibrate_qam.py measures them.
#pragma once

#include <vector>

namespace gr::shaping {

struct qam_point {
    const char* scheme;
    const char* modulation;
    const char* code;
    double rate;
    double snr_db; // from which on at most one frame in a thousand fails
};

// Neighbours with the same shaped modulation and code ascend, and the line between them holds too.
extern const std::vector<qam_point> qam_points;

} // namespace gr::shaping
