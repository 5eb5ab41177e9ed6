// SPDX-License-Identifier: GPL-3.0-or-later
#include "theory/doubt.h"

#include <algorithm>
#include <cmath>

namespace gr::shaping {
namespace {

// Of the binary symmetric channel with that entropy.
double flip_probability(double bits)
{
    double p = std::min(bits / 20, 0.4); // below the root, from where Newton's steps rise to it
    p = std::min(p, bits / (2 - 2 * std::log2(bits)));
    for (int step = 0; step < 12; ++step)
        p += (bits - entropy({p, 1 - p})) / std::log2((1 - p) / p);
    return p;
}

} // namespace

doubt doubt_of(const discrete_channel& channel, double p_one)
{
    const double prior[2] = {1 - p_one, p_one};
    double mean[2] = {};
    double square = 0;
    double bhattacharyya = 0;
    for (size_t y = 0; y < channel.transition[0].size(); ++y) {
        const double joint[2] = {prior[0] * channel.transition[0][y],
                                 prior[1] * channel.transition[1][y]};
        if (joint[0] <= 0 || joint[1] <= 0)
            continue;
        bhattacharyya += 2 * std::sqrt(joint[0] * joint[1]);
        for (const int x : {0, 1}) {
            const double surprise = std::log2(joint[0] + joint[1]) - std::log2(joint[x]);
            mean[x] += channel.transition[x][y] * surprise;
            square += joint[x] * surprise * surprise;
        }
    }
    doubt result;
    result.bits = prior[0] * mean[0] + prior[1] * mean[1];
    result.between = prior[0] * prior[1] * std::pow(mean[0] - mean[1], 2);
    result.variance = std::max(square - result.bits * result.bits - result.between, 0.0);
    if (result.bits > 1e-12 && result.bits < 1 - 1e-6) {
        const double flip = flip_probability(result.bits);
        const double most = 2 * std::sqrt(flip * (1 - flip));
        result.evenness =
            std::clamp((bhattacharyya - result.bits) / (most - result.bits), 0.0, 1.0);
    }
    return result;
}

} // namespace gr::shaping
