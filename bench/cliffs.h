// SPDX-License-Identifier: GPL-3.0-or-later
// Looks for SNRs at which the decoder is slower than it should be.
#pragma once

#include "timing.h"
#include "waterfalls.h"

namespace gr::shaping::bench {

struct timed_point {
    std::vector<float> llrs;
    double seconds = INFINITY; // for a frame
    double iterations = 0;
};

// From `db` on, in steps of half a dB. The points take turns, so that other load meets them alike.
inline std::vector<timed_point> time_by_snr(bp_decoder& decoder, double db, size_t frames)
{
    const ldpc_code& code = *decoder.code();
    std::vector<timed_point> points(13);
    for (timed_point& point : points) {
        for (size_t i = 0; i < frames; ++i) {
            const bpsk_frame frame(code, db, 1000000 + i);
            point.llrs.insert(point.llrs.end(), frame.llrs.begin(), frame.llrs.end());
        }
        db += 0.5;
    }
    testing::bytes bits(code.k());
    for (int turn = 0; turn < 15; ++turn) {
        for (timed_point& point : points) {
            double iterations = 0;
            const double seconds = seconds_of([&] {
                for (size_t i = 0; i < frames; ++i)
                    iterations += decoder.decode(&point.llrs[i * code.n()], bits.data()).iterations;
            });
            point.seconds = std::min(point.seconds, seconds / static_cast<double>(frames));
            point.iterations = iterations / static_cast<double>(frames);
        }
    }
    return points;
}

struct curve_shape {
    double rise = 0; // the largest time over the least at a lower SNR
    double spread;   // the dearest iteration over the cheapest

    explicit curve_shape(const std::vector<timed_point>& points)
    {
        double least = INFINITY, cheapest = INFINITY, dearest = 0;
        for (size_t i = 0; i < points.size(); ++i) {
            rise = std::max(rise, points[i].seconds / least);
            least = std::min(least, points[i].seconds);
            // Loading and checking a frame cost about two iterations.
            const double each = points[i].seconds / (points[i].iterations + 2);
            if (i >= 2) { // nearer to the waterfall, frames need the dearer rules
                cheapest = std::min(cheapest, each);
                dearest = std::max(dearest, each);
            }
        }
        spread = dearest / cheapest;
    }

    // Times vary by a fifth, and the careful rule costs 1.4 times the quick one.
    bool has_cliff() const { return rise > 1.2 || spread > 2; }
};

// Returns how many codes have one.
inline int look_for_cliffs(size_t times)
{
    const one_core pinned;
    auto names = code_names();
    names.insert(names.end(), {"nr-528-1056", "nr-576-2880", "nr-640-3200", "nr-1440-4320",
                               "nr-4224-10560", "nr-8448-12672"});
    int cliffs = 0;
    for (const std::string& name : names) {
        bp_decoder decoder(ldpc_code::make(name));
        const size_t frames = frames_of_bpsk(*decoder.code(), times);
        const double waterfall = waterfall_db(decoder, frames / 2);
        auto points = time_by_snr(decoder, waterfall, frames / 8);
        // A cliff is there every time, and other load on the machine is not.
        for (int again = 0; again < 3 && curve_shape(points).has_cliff(); ++again)
            points = time_by_snr(decoder, waterfall, frames / 8);
        const curve_shape shape(points);
        std::printf("%-22s microseconds from %5.2f dB on:", name.c_str(), waterfall);
        for (const timed_point& point : points)
            std::printf(" %.3g", 1e6 * point.seconds);
        std::printf("; rise %.2f, spread %.2f%s\n", shape.rise, shape.spread,
                    shape.has_cliff() ? "  CLIFF" : "");
        cliffs += shape.has_cliff() ? 1 : 0;
    }
    std::printf("%d of %zu codes have a cliff\n", cliffs, names.size());
    return cliffs;
}

} // namespace gr::shaping::bench
