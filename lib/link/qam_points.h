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
    double peak_limit_db = 0;
};

// Neighbours with the same shaped modulation and code ascend, and the line between them holds too.
extern const std::vector<qam_point> qam_points;

// The same through the modem at a fixed gain, by the SNR of the default signal.
extern const std::vector<qam_point> peak_limited_points;

// Through the modem, a link of qam_points needs `snr_db` where the bare code needs `bare_snr_db`.
// Both ascend, and the line between two neighbours holds too.
struct modem_need {
    double bare_snr_db;
    double snr_db;
};
extern const std::vector<modem_need> modem_needs;

} // namespace gr::shaping
