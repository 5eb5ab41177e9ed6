// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/link_choice.h>

#include "common/require.h"
#include "link/qam_choice.h"

#include <algorithm>
#include <cmath>

namespace gr::shaping {
namespace {

// Towards the next point, if that goes on from this one.
qam_point beyond(qam_point point, const qam_point& next, double snr_db)
{
    if (std::string(point.scheme) != "pas" || std::string(next.scheme) != "pas" ||
        std::string(point.modulation) != next.modulation || std::string(point.code) != next.code)
        return point;
    const double share = std::min((snr_db - point.snr_db) / (next.snr_db - point.snr_db), 1.0);
    point.rate = std::floor(1000 * (point.rate + share * (next.rate - point.rate)) + 1e-6) / 1000;
    point.peak_limit_db += share * (next.peak_limit_db - point.peak_limit_db);
    point.snr_db += share * (next.snr_db - point.snr_db);
    return point;
}

void check_wishes(double snr_db, const std::string& scheme)
{
    require(scheme == "pas" || scheme == "uniform", "scheme is '", scheme,
            "'; for QAM it must be pas or uniform");
    require(snr_db >= lowest_qam_snr_db, "Es/N0 is ", snr_db, " dB; QAM links start at ",
            lowest_qam_snr_db);
}

qam_format::sptr format_of(const qam_point& point, int blocks)
{
    return qam_format::make(point.modulation, point.rate, ldpc_code::make(point.code), point.scheme,
                            "ccdm", 0, blocks, point.peak_limit_db);
}

} // namespace

double bare_snr_db(double snr_db)
{
    const auto next = std::find_if(modem_needs.begin() + 1, modem_needs.end() - 1,
                                   [&](const modem_need& need) { return need.snr_db > snr_db; });
    const modem_need& last = next[-1];
    return last.bare_snr_db + (snr_db - last.snr_db) * (next->bare_snr_db - last.bare_snr_db) /
                                  (next->snr_db - last.snr_db);
}

qam_point best_point(const std::vector<qam_point>& points, double snr_db, bool is_uniform)
{
    const auto by_need = [](const qam_point& a, const qam_point& b) { return a.snr_db < b.snr_db; };
    qam_point best = *std::min_element(points.begin(), points.end(), by_need);
    for (size_t i = 0; i < points.size(); ++i) {
        if (points[i].snr_db > snr_db || (is_uniform && std::string(points[i].scheme) != "uniform"))
            continue;
        const qam_point point =
            i + 1 < points.size() ? beyond(points[i], points[i + 1], snr_db) : points[i];
        if (point.rate > best.rate)
            best = point;
    }
    return best;
}

qam_format::sptr choose_qam_format(double snr_db, const std::string& scheme, int blocks)
{
    check_wishes(snr_db, scheme);
    return format_of(best_point(qam_points, snr_db, scheme == "uniform"), blocks);
}

qam_format::sptr choose_air_qam_format(double snr_db, const std::string& power_limit,
                                       const std::string& scheme, int blocks)
{
    require(power_limit == "peak" || power_limit == "mean", "power_limit is '", power_limit,
            "'; it must be peak or mean");
    check_wishes(snr_db, scheme);
    const bool is_uniform = scheme == "uniform";
    return format_of(power_limit == "peak"
                         ? best_point(peak_limited_points, snr_db, is_uniform)
                         : best_point(qam_points, bare_snr_db(snr_db), is_uniform),
                     blocks);
}

} // namespace gr::shaping
