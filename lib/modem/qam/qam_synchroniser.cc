// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/qam/qam_synchroniser.h"

#include "coding/qam_mode.h"
#include "dsp/rotate.h"

#include <gnuradio/math.h>

#include <algorithm>

namespace gr::shaping {
namespace {

using namespace waveform;
using exact = std::complex<double>;

constexpr size_t group_chips = qam_pilots.group_chips();
constexpr double level_memory = 64; // segments
// After as many segments of another power, that is taken for a change of gain.
constexpr size_t patience = 8;

// The pilots' correlation, averaged over 16 segments. It is 0.6 at Es/N0 = -2 dB, and 0 +- 0.05
// without lock.
constexpr double lock_memory = 16;
constexpr double lock_threshold = 0.3;

// Sampled late, a chip gains this much of the next one less the one before, per chip of delay.
constexpr double timing_slope = 0.89;

burst_chips known_chips_of(const burst_header& header, size_t segments)
{
    burst_chips chips(header, {qam_pilots, segments, [] { return sample(); }});
    for (size_t i = 0; i < segment_chips; ++i)
        chips.next();
    return chips;
}

} // namespace

qam_synchroniser::training qam_synchroniser::train(sample_store& store, const burst_timing& timing,
                                                   const burst_header& header)
{
    constexpr size_t count = known_chips - segment_chips - 2 * equaliser::future;
    constexpr size_t reach = 64; // of the window that finds the phase of a chip
    std::vector<sample> chips(count + equaliser::taps), targets(count);
    store.chips(timing.order, timing.start + (segment_chips - equaliser::past) * timing.step,
                timing.step, chips.size(), -timing.turn * equaliser::past, timing.turn,
                chips.data());
    burst_chips known = known_chips_of(header, 0);
    std::vector<exact> sums{0};
    for (size_t i = 0; i < count; ++i) {
        targets[i] = known.next();
        sums.push_back(sums.back() + exact(chips[equaliser::past + i] * std::conj(targets[i])));
    }
    for (size_t i = 0; i < count; ++i) {
        const exact near = sums[std::min(i + reach, count)] - sums[i - std::min(i, reach)];
        targets[i] *= sample(near / std::sqrt(std::norm(near) + 1e-60));
    }
    return {equaliser(chips.data(), targets.data(), count), std::arg(sums[reach])};
}

qam_synchroniser::qam_synchroniser(sample_store& store, const burst_timing& timing,
                                   const burst_header& header, const burst_contents& burst)
    : d_store(store), d_order(timing.order),
      d_peak(dynamic_cast<const qam_format&>(*burst.format).frame_mode().part().peak()),
      d_left(burst.symbols), d_training(train(store, timing, header)),
      d_known(known_chips_of(header, burst.segments)),
      d_carrier({d_training.phase, timing.turn}, 0.01, {preamble_chips, segment_chips},
                (lag + 1) * qam_pilots.groups),
      d_clock({(timing.start + segment_middle * timing.step) / store.samples_per_chip(),
               timing.step / store.samples_per_chip()},
              {1e-3, 1e-9}, clock_wander),
      d_noise(d_training.filter.noise())
{
}

bool qam_synchroniser::can_read() const
{
    const size_t unread = known_chips - std::min(d_next_chip, known_chips);
    const double chips = static_cast<double>(unread) * 1.01 + 1.5 * segment_chips + equaliser::taps;
    return time() + chips * d_clock.now().slope * d_store.samples_per_chip() < d_store.latest();
}

bool qam_synchroniser::is_locked() const
{
    return d_lock_score > lock_threshold && std::abs(d_clock.now().slope - 1) < 0.01;
}

void qam_synchroniser::read_segment()
{
    for (segment known; d_next_chip < known_chips;)
        follow(known);
    follow(d_segments.emplace_back());
}

void qam_synchroniser::follow(segment& next)
{
    d_clock.advance(segment_chips);
    next.carrier = d_carrier.ahead(d_lead);
    next.lead = d_lead;
    constexpr double early = equaliser::past + 1;
    const double step = d_clock.now().slope * d_store.samples_per_chip();
    std::array<sample, segment_chips + 1 + equaliser::taps> raw;
    d_store.chips(d_order, time() - (segment_middle + early) * step, step, raw.size(),
                  next.carrier.value - early * next.carrier.slope, next.carrier.slope, raw.data());
    d_training.filter.apply(raw.data(), next.chips.size(), next.chips.data());

    sample energy;
    volk_32fc_x2_conjugate_dot_prod_32fc(&energy, &next.chips[1], &next.chips[1], segment_chips);
    const double power = energy.real() / segment_chips / (d_level * d_level);
    next.is_usual = power > 0.4 * (1 + d_noise) && power < 2 * (1 + d_noise);
    const double noise = next.is_usual ? d_noise : power > 10 && power < 1e6 ? power : 10;
    const residuals found = follow_carrier(next, noise);

    const double known = d_next_chip < known_chips ? segment_chips / 2 : qam_pilots.groups;
    if (next.is_usual)
        d_clock.correct(-std::clamp(found.lateness, -0.5, 0.5),
                        (noise + 1e-3) / (4 * timing_slope * timing_slope * known));
    follow_level(next, found, power);
    d_next_chip += segment_chips;
}

qam_synchroniser::residuals qam_synchroniser::follow_carrier(const segment& next, double noise)
{
    const size_t count = d_next_chip < known_chips ? group_chips : qam_pilots.pilots;
    const double middle = group_chips - static_cast<double>(count + 1) / 2;
    const auto share = 1 / static_cast<double>(count * qam_pilots.groups);
    const sample* const chips = &next.chips[1];
    residuals found;
    for (size_t first = 0; first < segment_chips; first += group_chips) {
        std::array<sample, group_chips> known;
        std::generate(known.begin(), known.end(), [&] { return d_known.next(); });
        exact gain;
        for (size_t i = group_chips - count; i < group_chips; ++i)
            gain += exact(chips[first + i] * std::conj(known[i]));
        gain /= d_level * static_cast<double>(count);
        if (!(std::norm(gain) < 4 + 12 * d_noise)) // a click
            gain = 0;
        const double place = static_cast<double>(first) + middle;
        const exact back =
            std::conj(d_carrier.step(first == 0 ? next.lead + middle : group_chips,
                                     next.carrier.value + place * next.carrier.slope, gain,
                                     noise / (2 * static_cast<double>(count))));
        found.level += (gain * back).real() / qam_pilots.groups;
        const sample undo(back / d_level);
        for (size_t i = group_chips - count; i < group_chips && gain != 0.0; ++i) {
            const sample* const chip = chips + first + i;
            const sample error = *chip * undo - known[i];
            // Across the pilot lies the error of the phase too, which hindsight will lessen.
            found.noise += share * 2 * std::pow((error * std::conj(known[i])).real(), 2);
            found.lateness += share * (std::conj(error) * (chip[1] - chip[-1]) * undo).real() /
                              (2 * timing_slope);
        }
    }
    d_lead = group_chips - middle;
    return found;
}

void qam_synchroniser::follow_level(segment& next, const residuals& found, double power)
{
    const bool is_heard = power > 1e-12 && power < 1e12;
    d_lock_score += ((is_heard ? found.level / std::sqrt(power) : 0) - d_lock_score) / lock_memory;
    d_unusual = next.is_usual ? 0 : d_unusual + 1;
    if (next.is_usual) {
        d_level *= 1 + (found.level - 1) / level_memory;
        d_noise += (std::clamp(found.noise, 1e-6, 8 * d_noise) - d_noise) / level_memory;
    } else if (d_unusual % patience == 0 && is_heard) {
        d_level *= std::sqrt(power / (1 + d_noise));
    }
    next.level = d_level;
}

// Between two pilots, the phase goes in a straight line.
void qam_synchroniser::take_segment(observation_buffer& out)
{
    const segment& oldest = d_segments.front();
    d_carrier.hindsight(d_segments.size() * qam_pilots.groups, d_phases);
    std::array<sample, qam_payload_chips> symbols;
    double before = -oldest.lead;
    for (size_t group = 0; group < qam_pilots.groups; ++group) {
        const auto first = static_cast<double>(group * group_chips);
        const double after = first + qam_pilots.pilots_middle();
        const double turn = (d_phases[group + 1] - d_phases[group]) / (after - before);
        rotate(&oldest.chips[1 + group * group_chips], qam_pilots.group_payload(),
               oldest.carrier.value + first * oldest.carrier.slope - d_phases[group] -
                   (first - before) * turn,
               oldest.carrier.slope - turn, &symbols[group * qam_pilots.group_payload()]);
        before = after;
    }
    const auto scale = static_cast<float>(1 / oldest.level);
    const auto outlier =
        oldest.is_usual ? static_cast<float>(std::pow(1.2 * d_peak + 4 * std::sqrt(d_noise), 2))
                        : 0;
    for (sample& symbol : symbols) {
        symbol *= scale;
        if (!(std::norm(symbol) < outlier))
            symbol = {NAN, NAN};
    }
    const size_t count = std::min(symbols.size(), d_left);
    out.append(noisy_symbols{symbols.data(), nullptr}, count);
    d_left -= count;
    d_segments.pop_front();
}

void qam_synchroniser::finish(size_t most_unknown, observation_buffer& out)
{
    const std::vector<sample> erased(std::min(most_unknown / 2, d_left), {NAN, NAN});
    out.append(noisy_symbols{erased.data(), nullptr}, erased.size());
}

signal_quality qam_synchroniser::quality() const
{
    const double clock = d_clock.now().slope;
    return {1 / d_noise, d_carrier.turn() / (2 * GR_M_PI * clock), 1 / clock - 1, d_order.inverted};
}

} // namespace gr::shaping
