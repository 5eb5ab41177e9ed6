// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/pulse_filter.h"

#include "common/bits.h"

#include <gnuradio/filter/firdes.h>

#include <algorithm>
#include <numeric>

namespace gr::shaping {
namespace {

constexpr double roll_off = 0.35;
constexpr double span_chips = 16;
constexpr double steps_per_chip = 256;

} // namespace

pulse_filter::pulse_filter(double inputs_per_chip)
    : d_phases(static_cast<size_t>(std::ceil(steps_per_chip / inputs_per_chip))),
      d_taps(round_up(static_cast<size_t>(span_chips * inputs_per_chip), 16))
{
    const auto phases = static_cast<double>(d_phases);
    const std::vector<float> pulse = gr::filter::firdes::root_raised_cosine(
        phases, phases * inputs_per_chip, 1, roll_off, static_cast<int>(d_phases * d_taps + 1));
    for (size_t phase = 0; phase < d_phases; ++phase)
        for (size_t tap = 0; tap < d_taps; ++tap)
            d_bank.push_back(pulse[(tap + 1) * d_phases - phase]);
}

float pulse_filter::peak_gain() const
{
    float peak = 0;
    for (auto taps = d_bank.begin(); taps != d_bank.end(); taps += d_taps)
        peak = std::max(peak, std::accumulate(taps, taps + d_taps, 0.F, [](float sum, float tap) {
                            return sum + std::abs(tap);
                        }));
    return peak;
}

} // namespace gr::shaping
