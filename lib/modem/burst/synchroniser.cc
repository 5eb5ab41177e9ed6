// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/burst/synchroniser.h"

#include "modem/burst/rotate.h"

#include <gnuradio/math.h>

#include <algorithm>

namespace gr::shaping {
namespace {

using namespace waveform;

constexpr double pilots_middle = payload_chips + (pilot_chips - 1) / 2.0;

// Per segment. More wander follows worse oscillators, and lets more noise through.
constexpr ramp_tracker::ramp carrier_wander{1e-3, 5e-10};
constexpr ramp_tracker::ramp clock_wander{1e-6, 1e-13};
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
      d_carrier({found.phase, found.turn},
                {preamble_variance(found),
                 24 * preamble_variance(found) / (preamble_chips * preamble_chips)},
                carrier_wander, lag),
      d_clock({found.time / store.samples_per_chip(), 1},
              {preamble_variance(found), clock_tolerance * clock_tolerance}, clock_wander),
      d_interval((preamble_chips + 1) / 2.0 + pilots_middle), d_amplitude(found.amplitude),
      d_noise(std::max(found.noise, 1e-6 * found.amplitude * found.amplitude)), d_lock_score(3)
{
}

bool synchroniser::can_read() const
{
    return time() + (d_interval + pilot_chips) * d_clock.now().slope * d_store.samples_per_chip() <
           d_store.latest();
}

bool synchroniser::is_locked() const
{
    return d_lock_score > lock_threshold && d_amplitude > 0 &&
           std::abs(d_clock.now().slope - 1) < 0.01;
}

void synchroniser::read_segment()
{
    d_carrier.advance(d_interval);
    d_clock.advance(d_interval);
    d_interval = segment_chips;

    segment& next = d_segments.emplace_back();
    next.carrier = d_carrier.now();
    const double step = d_clock.now().slope * d_store.samples_per_chip();
    const double start = time() - pilots_middle * step;
    d_store.chips(d_order, start, step, segment_chips,
                  next.carrier.value - pilots_middle * next.carrier.slope, next.carrier.slope,
                  next.chips.data());
    follow_pilots(next, start + payload_chips * step, step);
}

void synchroniser::follow_pilots(segment& next, double first_pilot, double step)
{
    std::array<sample, pilot_chips> early, late;
    const double turn = next.carrier.slope;
    const double phase = next.carrier.value - (pilots_middle - payload_chips) * turn;
    d_store.chips(d_order, first_pilot - step / 4, step, pilot_chips, phase - turn / 4, turn,
                  early.data());
    d_store.chips(d_order, first_pilot + step / 4, step, pilot_chips, phase + turn / 4, turn,
                  late.data());

    std::complex<double> mean;
    double spread = 0;
    double lateness = 0;
    for (size_t i = 0; i < pilot_chips; ++i) {
        const sample pilot = std::conj(d_pilots.next());
        const std::complex<double> gain(next.chips[payload_chips + i] * pilot);
        mean += gain / double{pilot_chips};
        spread += std::norm(gain) / pilot_chips;
        lateness += ((late[i] - early[i]) * pilot).real() / double{pilot_chips};
    }
    spread = (spread - std::norm(mean)) * pilot_chips / (pilot_chips - 1);
    double power = 0;
    for (const sample& chip : next.chips)
        power += std::norm(chip) / double{segment_chips};

    // Power well above the usual is interference, and the segment counts for that much less.
    const double signal = d_amplitude * d_amplitude;
    next.noise = power > 1.3 * (signal + d_noise) ? power - signal : d_noise;
    const double variance = noise_to_signal(next.noise, d_amplitude) / pilot_chips;
    d_carrier.correct(mean.imag() / d_amplitude, variance / 2);
    d_clock.correct(lateness / (timing_slope * d_amplitude),
                    variance * timing_noise / (timing_slope * timing_slope));
    const double trust = std::min(1.0, std::max(d_noise, signal / best_snr) / next.noise);
    d_amplitude += trust * (mean.real() - d_amplitude) / level_memory;
    d_noise += (std::clamp(spread, 1e-6 * signal, 4 * d_noise) - d_noise) / level_memory;
    const double score = power > 0 ? mean.real() * std::sqrt(2 * pilot_chips / power) : 0;
    d_lock_score += (score - d_lock_score) / lock_memory;
}

soft_segment synchroniser::take_segment()
{
    const segment& oldest = d_segments.front();
    const auto carrier = d_carrier.hindsight(d_segments.size() - 1);
    const double turn = oldest.carrier.slope - carrier.slope;
    const double phase = oldest.carrier.value - carrier.value - pilots_middle * turn;
    const double scale = 2 / (d_amplitude * noise_to_signal(oldest.noise, d_amplitude));
    soft_segment soft;
    rotate(oldest.chips.data(), payload_chips, phase, turn, soft.data());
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
    return {d_amplitude * d_amplitude / d_noise, d_carrier.now().slope / (2 * GR_M_PI * clock),
            1 / clock - 1, d_order.inverted};
}

} // namespace gr::shaping
