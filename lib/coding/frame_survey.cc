// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/frame_survey.h"

namespace gr::shaping {

void frame_survey::take(const noisy_symbols& symbols, size_t count)
{
    for (const group& old : d_groups)
        d_places[old.number] = 0;
    d_groups.clear();
    for (size_t i = 0; i < count;) {
        const float variance = symbols.variance(i);
        double sum = 0;
        unsigned usable = 0;
        do {
            const double power = std::norm(std::complex<double>(symbols.values[i]));
            if (std::isfinite(power)) {
                sum += power;
                ++usable;
            }
        } while (++i < count && symbols.variance(i) == variance);
        add(variance, usable, sum);
    }
    d_count = static_cast<double>(count);
    d_usable = d_weight = 0;
    for (const group& each : d_groups) {
        d_usable += each.count;
        d_weight += each.weight;
    }
}

inline void frame_survey::add(float variance, double count, double power)
{
    const double weight = count * weight_of(variance);
    if (weight == 0)
        return;
    const unsigned number = class_of(variance);
    if (d_places[number] == 0) {
        d_groups.push_back({number});
        d_places[number] = d_groups.size();
    }
    group& to = d_groups[d_places[number] - 1];
    to.count += count;
    to.weight += weight;
    to.power += power;
}

double frame_survey::factor_like(double noise, double entropy) const
{
    const double even = noise * mean_weight();
    if (is_even() && d_usable == d_count)
        return even;
    // Shannon's formula, bent so that it ends at the entropy.
    const auto carried = [points = std::exp2(entropy)](double snr) {
        return std::log((1 + snr) / (1 + snr / points));
    };
    const double wanted = d_count * carried(1 / noise);
    // The formula is concave, so uneven weights can only need less noise.
    double octaves = -16;
    for (int halvings = 0; halvings < 9; ++halvings) {
        const double factor = even * std::exp2(octaves);
        double sum = 0;
        for (const group& each : d_groups)
            sum += each.count * carried(each.weight / each.count / factor);
        octaves += std::ldexp(sum > wanted ? 8 : -8, -halvings);
    }
    return even * std::exp2(octaves);
}

double frame_survey::gain(double noise_factor, double enough) const
{
    double received = 0;
    double expected = 0;
    for (const group& each : d_groups) {
        const double noise = noise_factor * each.count / each.weight;
        const double trust = 1 / ((enough + noise) * (enough + noise));
        received += trust * each.power;
        expected += trust * each.count * (1 + noise);
    }
    return std::sqrt(received / expected);
}

} // namespace gr::shaping
