// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/link_choice.h>

#include "common/require.h"
#include "link/qam_points.h"

#include <cmath>

namespace gr::shaping {
namespace {

// Towards the next point, if that goes on from this one.
double rate_beyond(const qam_point& point, const qam_point& next, double snr_db)
{
    if (std::string(point.scheme) != "pas" || std::string(next.scheme) != "pas" ||
        std::string(point.modulation) != next.modulation || std::string(point.code) != next.code)
        return point.rate;
    const double share = std::min((snr_db - point.snr_db) / (next.snr_db - point.snr_db), 1.0);
    return std::floor(1000 * (point.rate + share * (next.rate - point.rate)) + 1e-6) / 1000;
}

} // namespace

qam_format::sptr choose_qam_format(double snr_db, const std::string& scheme, int blocks)
{
    require(scheme == "pas" || scheme == "uniform", "scheme is '", scheme,
            "'; for QAM it must be pas or uniform");
    require(snr_db >= -2, "Es/N0 is ", snr_db, " dB; QAM links start at -2");
    qam_point best{};
    for (size_t i = 0; i < qam_points.size(); ++i) {
        qam_point point = qam_points[i];
        if (point.snr_db > snr_db || (scheme == "uniform" && point.scheme != scheme))
            continue;
        if (i + 1 < qam_points.size())
            point.rate = rate_beyond(point, qam_points[i + 1], snr_db);
        if (point.rate > best.rate)
            best = point;
    }
    return qam_format::make(best.modulation, best.rate, ldpc_code::make(best.code), best.scheme,
                            "ccdm", 0, blocks);
}

} // namespace gr::shaping
