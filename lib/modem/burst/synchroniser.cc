// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/burst/synchroniser.h"

#include "dsp/rotate.h"

#include <gnuradio/math.h>

#include <algorithm>

namespace gr::shaping {
namespace {

using namespace waveform;

// Per chip. More wander follows worse oscillators, and lets more noise through.
constexpr ramp_tracker::ramp clock_wander{4e-9, 4e-16};
constexpr double clock_tolerance = 3e-4;
constexpr double level_memory = 48; // segments

// Better signals are treated as this good, which leaves room for what the model lacks.
constexpr double best_snr = 20;

// The pilots' correlation, in standard deviations of chance, averaged over 16 segments. It is 2.2
// at Ec/N0 = -6 dB, and 0 +- 0.18 without lock.
constexpr double lock_memory = 16;
constexpr double lock_threshold = 0.9;

// A quarter chip early and late, the pulse differs by this much per chip of timing error, and the
// noise by this share of its power.
constexpr double timing_slope = 1.7;
constexpr double timing_noise = 0.38;

double noise_to_signal(double noise, double amplitude)
{
    return std::max(noise / (amplitude * amplitude), 1 / best_snr);
}

double preamble_variance(const acquisition& found)
{
    return noise_to_signal(found.noise, found.amplitude) / (2 * preamble_chips);
}

} // namespace

synchroniser::synchroniser(sample_store& store, const acquisition& found)
    : d_store(store), d_order(found.order),
      d_carrier({found.phase, found.turn}, preamble_variance(found),
                {preamble_chips, segment_chips}, (lag + 1) * body_pilots(2).groups),
      d_clock({found.time / store.samples_per_chip(), 1},
              {preamble_variance(found), clock_tolerance * clock_tolerance}, clock_wander),
      d_lead((preamble_chips + 1) / 2.0), d_clock_lead(d_lead), d_amplitude(found.amplitude),
      d_noise(std::max(found.noise, 1e-6 * found.amplitude * found.amplitude)), d_lock_score(3)
{
}

bool synchroniser::can_read() const
{
    return time() + (d_clock_lead + segment_chips + 1) * d_clock.now().slope *
                        d_store.samples_per_chip() <
           d_store.latest();
}

bool synchroniser::is_locked() const
{
    return d_lock_score > lock_threshold && d_amplitude > 0 &&
           std::abs(d_clock.now().slope - 1) < 0.01;
}

void synchroniser::read_segment()
{
    d_clock.advance(d_clock_lead + segment_middle);
    d_clock_lead = segment_chips - segment_middle;

    segment& next = d_segments.emplace_back();
    next.carrier = d_carrier.ahead(d_lead);
    next.pattern = d_pattern;
    next.lead = d_lead;
    const double step = d_clock.now().slope * d_store.samples_per_chip();
    const double start = time() - segment_middle * step;
    d_store.chips(d_order, start, step, segment_chips, next.carrier.value, next.carrier.slope,
                  next.chips.data());
    double power = 0;
    for (const sample& chip : next.chips)
        power += std::norm(chip) / double{segment_chips};

    // Power well above the usual is interference, and the segment counts for that much less.
    const double signal = d_amplitude * d_amplitude;
    next.noise = power > 1.3 * (signal + d_noise) ? power - signal : d_noise;
    pilot_sums sums;
    for (size_t group = 0; group < d_pattern.groups; ++group)
        follow_group(next, group, start, step, sums);
    d_lead = static_cast<double>(d_pattern.group_chips()) - d_pattern.pilots_middle();

    d_clock.correct(sums.lateness / (timing_slope * d_amplitude),
                    noise_to_signal(next.noise, d_amplitude) / pilot_chips * timing_noise /
                        (timing_slope * timing_slope));
    const double trust = std::min(1.0, std::max(d_noise, signal / best_snr) / next.noise);
    d_amplitude += trust * (sums.level - d_amplitude) / level_memory;
    d_noise += (std::clamp(sums.spread, 1e-6 * signal, 4 * d_noise) - d_noise) / level_memory;
    // A fade also turns the phase, so the level along the carrier would say too little.
    d_latest_snr = std::max(power / std::max(d_noise, sums.spread / 2) - 1, 0.0);
    const double score = power > 0 ? sums.level * std::sqrt(2 * pilot_chips / power) : 0;
    d_lock_score += (score - d_lock_score) / lock_memory;
}

void synchroniser::follow_group(const segment& next, size_t group, double start, double step,
                                pilot_sums& sums)
{
    const size_t first = group * d_pattern.group_chips() + d_pattern.group_payload();
    const auto count = static_cast<double>(d_pattern.pilots);
    const auto phase_at = [&](double chip) {
        return next.carrier.value + chip * next.carrier.slope;
    };
    std::array<sample, 2 * pilot_chips> beside; // a quarter chip early and late, in turns
    const double early = static_cast<double>(first) - 0.25;
    d_store.chips(d_order, start + early * step, step / 2, 2 * d_pattern.pilots, phase_at(early),
                  next.carrier.slope / 2, beside.data());

    std::complex<double> mean, lateness;
    double power = 0;
    for (size_t i = 0; i < d_pattern.pilots; ++i) {
        const sample pilot = std::conj(d_pilots.next());
        const std::complex<double> gain(next.chips[first + i] * pilot);
        mean += gain / count;
        power += std::norm(gain) / count;
        lateness += std::complex<double>((beside[2 * i + 1] - beside[2 * i]) * pilot) / count;
    }
    const auto back = std::conj(
        d_carrier.step(group == 0 ? next.lead + d_pattern.pilots_middle()
                                  : static_cast<double>(d_pattern.group_chips()),
                       phase_at(static_cast<double>(first) + (count - 1) / 2), mean / d_amplitude,
                       noise_to_signal(next.noise, d_amplitude) / (2 * count)));
    const auto groups = static_cast<double>(d_pattern.groups);
    sums.level += (mean * back).real() / groups;
    sums.spread += (power - std::norm(mean)) * count / (count - 1) / groups;
    sums.lateness += (lateness * back).real() / groups;
}

// Between two groups of pilots, the phase goes in a straight line.
soft_segment synchroniser::take_segment()
{
    const segment& oldest = d_segments.front();
    const pilot_pattern pattern = oldest.pattern;
    size_t steps = 0;
    for (const segment& each : d_segments)
        steps += each.pattern.groups;
    d_carrier.hindsight(steps, d_phases);
    soft_segment soft;
    double before = -oldest.lead;
    for (size_t group = 0; group < pattern.groups; ++group) {
        const auto first = static_cast<double>(group * pattern.group_chips());
        const double after = first + pattern.pilots_middle();
        const double turn = (d_phases[group + 1] - d_phases[group]) / (after - before);
        rotate(&oldest.chips[group * pattern.group_chips()], pattern.group_payload(),
               oldest.carrier.value + first * oldest.carrier.slope - d_phases[group] -
                   (first - before) * turn,
               oldest.carrier.slope - turn, &soft[group * pattern.group_payload()]);
        before = after;
    }
    // An error of the phase lasts for many chips, so it counts more than noise of its size.
    const double scale =
        2 / (d_amplitude * (noise_to_signal(oldest.noise, d_amplitude) + 3 * d_carrier.jitter()));
    // Noise alone reaches this once in 1e5 chips; a short pulse would otherwise pass for a symbol.
    const double outlier = std::pow(
        d_amplitude + 3.4 * std::sqrt(std::max(oldest.noise, d_amplitude * d_amplitude / best_snr)),
        2);
    for (sample& chip : soft)
        chip *= std::norm(chip) < outlier ? static_cast<float>(scale) : 0;
    d_segments.pop_front();
    return soft;
}

signal_quality synchroniser::quality() const
{
    const double clock = d_clock.now().slope;
    return {d_amplitude * d_amplitude / d_noise, d_carrier.turn() / (2 * GR_M_PI * clock),
            1 / clock - 1, d_order.inverted};
}

} // namespace gr::shaping
