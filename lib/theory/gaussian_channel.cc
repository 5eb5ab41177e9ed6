// SPDX-License-Identifier: GPL-3.0-or-later
#include "theory/gaussian_channel.h"

#include "common/decibels.h"
#include "common/random.h"
#include "common/require.h"
#include "theory/discrete_channel.h"

#include <boost/random/normal_distribution.hpp>

#include <cmath>

namespace gr::shaping {

gaussian_channel::gaussian_channel(double level_of_zero, double level_of_one,
                                   const duration_pair& durations)
    : channel_model(durations), d_level{level_of_zero, level_of_one}
{
}

void gaussian_channel::llrs(const float* outputs, size_t count, float* result) const
{
    const auto distance = static_cast<float>(d_level[1] - d_level[0]);
    const auto middle = static_cast<float>((d_level[1] + d_level[0]) / 2);
    for (size_t i = 0; i < count; ++i)
        result[i] = distance * (outputs[i] - middle);
}

// Far from the middle an output is either impossible or certain, so only the middle needs fine
// bins. These cost less than 1e-5 bit of mutual information.
discrete_channel gaussian_channel::matrix() const
{
    constexpr int edges = 1025;
    constexpr double width = 1.0 / 64;
    const double middle = (d_level[1] + d_level[0]) / 2;
    discrete_channel channel{{{}, {}}, {durations()[0], durations()[1]}};
    for (const int x : {0, 1}) {
        double below = 0;
        for (int edge = 0; edge <= edges; ++edge) {
            const double y = edge == edges ? INFINITY : middle + (edge - (edges - 1) / 2.0) * width;
            const double cdf = std::erfc((d_level[x] - y) / std::sqrt(2.0)) / 2;
            channel.transition[x].push_back(cdf - below);
            below = cdf;
        }
    }
    return channel;
}

void gaussian_channel::transmit(const uint8_t* symbols, size_t count, random_bits& noise,
                                float* outputs) const
{
    boost::random::normal_distribution<double> normal; // has no state, unlike the standard one
    for (size_t i = 0; i < count; ++i)
        outputs[i] = static_cast<float>(d_level[symbols[i] & 1] + normal(noise));
}

channel_model::sptr channel_model::bpsk(double esn0_db, const duration_pair& durations)
{
    require(std::abs(esn0_db) <= 100, "Es/N0 is ", esn0_db, " dB; it must be from -100 to 100");
    const double level = std::sqrt(2 * power_ratio(esn0_db));
    return std::make_shared<gaussian_channel>(-level, level, durations);
}

} // namespace gr::shaping
