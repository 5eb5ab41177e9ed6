// SPDX-License-Identifier: GPL-3.0-or-later
// Looking a QAM link up, without building it.
#pragma once

#include "link/qam_points.h"

namespace gr::shaping {

constexpr double lowest_qam_snr_db = -2;

// The Es/N0 at which the bare code does as well as the modem.
double bare_snr_db(double snr_db);

// The one of the highest rate that works, from on or between the points. If none does, it is the
// one that needs least.
qam_point best_point(const std::vector<qam_point>& points, double snr_db, bool is_uniform = false);

} // namespace gr::shaping
