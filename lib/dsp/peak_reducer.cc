// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/peak_reducer.h"

#include <gnuradio/fft/window.h>
#include <gnuradio/math.h>

#include <boost/math/special_functions/sinc.hpp>

#include <algorithm>

namespace gr::shaping {
namespace {

// More passes leave less to the last one, which distorts far more for each peak.
constexpr size_t cancelling_passes = 6;
constexpr double reach_chips = 8;
// Of the chip rate. The wider the pulse's band, the less of it passes the receiver's filter. This
// one has fallen by 30 dB at 0.75.
constexpr double cut_off = 0.66;
constexpr double kaiser_beta = 3;
// Shares of the limit that a peak is brought to. With some room, most neighbours need no pulse.
constexpr float cancelled_to = 0.99F;
constexpr float turned_down_to = 0.999F;

} // namespace

peak_reducer::peak_reducer(float limit, double samples_per_chip)
    : d_limit(limit), d_reach(static_cast<size_t>(reach_chips * samples_per_chip)),
      d_search(static_cast<size_t>(samples_per_chip)), d_lag(2 * d_reach + d_search),
      d_delay((cancelling_passes + 1) * d_lag),
      d_pulse(fft::window::kaiser(static_cast<int>(2 * d_reach + 1), kaiser_beta)),
      d_window(fft::window::hann(static_cast<int>(2 * d_reach + 1))), d_held(d_delay)
{
    for (size_t i = 0; i < d_pulse.size(); ++i) {
        const double chips =
            (static_cast<double>(i) - static_cast<double>(d_reach)) / samples_per_chip;
        d_pulse[i] *= static_cast<float>(boost::math::sinc_pi(2 * GR_M_PI * cut_off * chips));
    }
}

// lower(around, peak) gets the samples from a reach before the peak on, and must bring it within
// the limit.
template <class Action>
void peak_reducer::for_each_peak(sample* first, size_t count, Action lower) const
{
    // The margin is for the rounding of whoever takes the magnitude.
    const float most = d_limit * d_limit * 0.99999F;
    for (sample* next = first; next != first + count; ++next) {
        while (std::norm(*next) > most) {
            sample* peak = next;
            while (peak != next + d_search && std::norm(peak[1]) > std::norm(*peak))
                ++peak;
            lower(peak - d_reach, *peak);
        }
    }
}

void peak_reducer::apply(sample* samples, size_t count)
{
    d_held.insert(d_held.end(), samples, samples + count);
    sample* first = &d_held[d_delay - d_lag + d_reach];
    for (size_t pass = 0; pass < cancelling_passes; ++pass, first -= d_lag)
        for_each_peak(first, count, [this](sample* around, sample peak) {
            const sample excess = peak * (1 - cancelled_to * d_limit / std::sqrt(std::norm(peak)));
            for (size_t i = 0; i < d_pulse.size(); ++i)
                around[i] -= excess * d_pulse[i];
        });
    for_each_peak(first, count, [this](sample* around, sample peak) {
        const float depth = 1 - turned_down_to * d_limit / std::sqrt(std::norm(peak));
        for (size_t i = 0; i < d_window.size(); ++i)
            around[i] *= 1 - depth * d_window[i];
    });
    std::copy_n(d_held.begin(), count, samples);
    d_held.erase(d_held.begin(), d_held.begin() + count);
}

void peak_reducer::apply_to_all(std::vector<sample>& samples, float limit, double samples_per_chip)
{
    peak_reducer reducer(limit, samples_per_chip);
    samples.resize(samples.size() + reducer.delay());
    reducer.apply(samples.data(), samples.size());
    samples.erase(samples.begin(), samples.begin() + reducer.delay());
}

} // namespace gr::shaping
