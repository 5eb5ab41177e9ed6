// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cmath>

namespace gr::shaping {

inline double power_db(double ratio) { return 10 * std::log10(ratio); }
inline double amplitude_db(double ratio) { return 20 * std::log10(ratio); }
inline double power_ratio(double db) { return std::pow(10, db / 10); }
inline double amplitude_ratio(double db) { return std::pow(10, db / 20); }

// The least Es/N0, as a ratio, at which a complex symbol can carry that many bits.
inline double shannon_snr(double rate) { return std::exp2(rate) - 1; }

} // namespace gr::shaping
