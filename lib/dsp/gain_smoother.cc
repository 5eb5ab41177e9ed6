// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/gain_smoother.h"

#include <algorithm>

namespace gr::shaping {
namespace {

using exact = std::complex<double>;

// In pilots: over each, a weight falls to 1 / e.
constexpr double window_lengths[] = {0.6, 1.3, 2.8, 6, 13, 28};
constexpr double level_memory = 512;
constexpr double noise_memory = 512;

// A window must predict better than the steady level by this many times the noise. Less would let
// chance choose it on a steady channel, and more would be slow to notice a fade.
constexpr double steady_bonus = 3;

// The noise around a pilot is believed where chance explains it less than once in 500 times.
struct noise_test {
    size_t before;
    size_t after;
    double lowest; // over what the longer stretch has given
    double highest;
};
constexpr noise_test noise_tests[] = {{17, 16, 0.5, 1.6}, {3, 2, 0, 3}};

} // namespace

void gain_smoother::start(double level, double noise)
{
    // Training on exact silence measures nothing.
    const bool is_usable = std::isfinite(level + noise);
    d_level = is_usable ? level : 0;
    d_noise = is_usable ? std::max(noise, 1e-6 * level * level + 1e-30) : 1;
}

void gain_smoother::add(exact gain, double damage)
{
    const bool is_usable = std::isfinite(std::norm(gain) + damage);
    d_pilots.push_back({is_usable ? gain : 0, is_usable ? d_noise / (d_noise + damage) : 0});
}

void gain_smoother::replace(size_t number, exact gain)
{
    if (std::isfinite(std::norm(gain)))
        d_pilots[d_next + number].gain = gain;
}

void gain_smoother::skip()
{
    const size_t fresh = waiting() + 8;
    d_pilots.erase(d_pilots.begin(), d_pilots.end() - std::min(d_pilots.size(), reach));
    d_next = d_pilots.size();
    exact before = 1;
    for (size_t i = d_next - std::min(d_next, fresh); i < d_next;
         ++i) { // no tracker has told these
        exact sum = 1e-30 * before;
        for (size_t near = i - std::min<size_t>(i, 8); near < std::min(i + 9, d_next); ++near)
            sum += d_pilots[near].gain;
        before = d_pilots[i].turn = sum / std::abs(sum);
    }
}

// Small errors count by their square, and large ones by their size: one pilot that interference has
// hit must not decide.
double gain_smoother::cost(double error) const
{
    const double knee = 8 * d_noise;
    return 2 * (std::sqrt(knee * (knee + error)) - knee);
}

double gain_smoother::smooth(double length, std::vector<exact>& without,
                             std::vector<double>& weights) const
{
    const double kept = std::exp(-1 / length);
    const size_t count = d_pilots.size();
    without.resize(count);
    weights.resize(count);
    exact sum;
    double weight = 1e-9;
    for (size_t i = 0; i < count; ++i) {
        without[i] = sum;
        weights[i] = weight;
        sum = kept * (sum + d_pilots[i].weight * d_pilots[i].gain);
        weight = kept * (weight + d_pilots[i].weight) + 1e-9;
    }
    sum = weight = 0;
    double total = 0;
    for (size_t i = count; i-- > 0;) {
        weights[i] += weight;
        without[i] = (without[i] + sum) / weights[i];
        total += cost(d_pilots[i].weight * std::norm(d_pilots[i].gain - without[i]));
        sum = kept * (sum + d_pilots[i].weight * d_pilots[i].gain);
        weight = kept * (weight + d_pilots[i].weight);
    }
    return total;
}

// The tracker has fitted its phase to each pilot, so only errors along that phase can be compared.
void gain_smoother::choose()
{
    double least = INFINITY;
    for (const double length : window_lengths) {
        if (const double total = smooth(length, d_tried, d_tried_weights);
            total < least || length == window_lengths[0]) {
            least = total;
            std::swap(d_predicted, d_tried);
            std::swap(d_weights, d_tried_weights);
        }
    }
    double of_window = 0, of_level = 0;
    for (size_t i = 0; i < d_pilots.size(); ++i) {
        const auto& [gain, weight, turn] = d_pilots[i];
        of_window += cost(weight * std::pow(((gain - d_predicted[i]) * std::conj(turn)).real(), 2));
        of_level += cost(weight * std::pow((gain * std::conj(turn)).real() - d_level, 2));
    }
    // A quick tracker can even follow noise, so the level must also fit as well as it used to.
    d_is_steady = of_level < of_window + steady_bonus * d_noise &&
                  of_level < 0.9 * d_noise * static_cast<double>(d_pilots.size());
    d_errors.resize(d_pilots.size());
    for (size_t i = 0; i < d_pilots.size(); ++i)
        d_errors[i] = d_pilots[i].weight *
                      std::norm(d_pilots[i].gain -
                                (d_is_steady ? d_level * d_pilots[i].turn : d_predicted[i]));
}

double gain_smoother::noise_around(size_t place) const
{
    double noise = d_noise;
    for (const auto& [before, after, lowest, highest] : noise_tests) {
        const size_t first = place - std::min(place, before);
        const size_t end = std::min(place + after + 1, d_errors.size());
        double mean = 0;
        // The longer stretch must not spread what the shorter one will find.
        const double most = lowest > 0 ? 40 * d_noise : INFINITY;
        for (size_t i = first; i < end; ++i)
            mean += std::min(d_errors[i], most) / static_cast<double>(end - first);
        if (mean > highest * noise || mean < lowest * noise)
            noise = std::max(mean, d_noise / 16);
    }
    return noise;
}

void gain_smoother::learn(size_t count)
{
    for (size_t i = d_next; i < d_next + count; ++i) {
        const auto& [gain, weight, turn] = d_pilots[i];
        const double along = (gain * std::conj(turn)).real() - d_level;
        const double error = d_is_steady ? 2 * weight * along * along : d_errors[i];
        const double far = 4 * std::sqrt(d_noise) + d_level / 2;
        d_level = std::max(d_level + weight * std::clamp(along, -far, far) / level_memory, 0.0);
        d_noise += weight * (std::min(error, 12 * d_noise) - d_noise) / noise_memory;
    }
    d_noise = std::max(d_noise, 1e-6 * d_level * d_level + 1e-30);
}

const std::vector<gain_smoother::estimate>& gain_smoother::take(size_t count,
                                                                const std::vector<double>& phases)
{
    for (size_t i = 0; i < phases.size(); ++i)
        d_pilots[d_next - 1 + i].turn = std::polar(1.0, phases[i]);
    choose();
    d_estimates.clear();
    for (size_t i = d_next - 1; i < d_next + count; ++i) {
        const auto& [gain, weight, turn] = d_pilots[i];
        const exact mean =
            (d_weights[i] * d_predicted[i] + weight * gain) / (d_weights[i] + weight);
        d_estimates.push_back({d_is_steady ? d_level * turn : mean, noise_around(i)});
    }
    learn(count);
    const size_t old = std::max(d_next + count, reach) - reach;
    d_pilots.erase(d_pilots.begin(), d_pilots.begin() + old);
    d_next += count - old;
    return d_estimates;
}

} // namespace gr::shaping
