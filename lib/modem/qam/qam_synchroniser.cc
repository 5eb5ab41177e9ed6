// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/qam/qam_synchroniser.h"

#include <gnuradio/math.h>

#include <algorithm>
#include <utility>

namespace gr::shaping {
namespace {

using namespace waveform;

constexpr size_t group_chips = qam_segment::group_chips;

// The pilots' correlation with their gain, averaged over 8 segments. It is 0.6 at Es/N0 = -2 dB,
// and below 0.2 without a signal.
constexpr double lock_memory = 8;
constexpr double lock_threshold = 0.35;
constexpr double snr_memory = 256; // segments

// With fewer known segments, the detector goes over them several times.
constexpr size_t enough_training = 12;

double phase_variance(const acquisition& found, const qam_layout& burst)
{
    return std::max(found.noise / (found.amplitude * found.amplitude), 0.05) /
           static_cast<double>(2 * burst.preamble_chips);
}

// From the middle of the preamble to the first chip that is read.
double lead_of(const qam_layout& burst)
{
    return static_cast<double>(burst.first_chip) -
           static_cast<double>(burst.preamble_chips - 1) / 2;
}

} // namespace

qam_synchroniser::qam_synchroniser(sample_store& store, const acquisition& found, qam_layout burst,
                                   const qam_mode& mode)
    : d_store(store), d_order(found.order), d_scale(static_cast<float>(1 / found.amplitude)),
      d_left(burst.symbols), d_burst(std::move(burst)), d_next_chip(d_burst.first_chip),
      d_cleaner(store.samples_per_chip()), d_detector(mode.part(), mode.rate()),
      d_phase(found.phase + lead_of(d_burst) * found.turn),
      d_carrier({d_phase, found.turn}, phase_variance(found, d_burst) + 0.01,
                {static_cast<double>(d_burst.preamble_chips), segment_chips},
                (lag + 1) * qam_pilots.groups),
      d_clock(found.time / store.samples_per_chip() + lead_of(d_burst) - segment_middle - 1,
              phase_variance(found, d_burst) + 3e-3)
{
    for (size_t i = 0; i < d_next_chip; ++i)
        d_burst.known();
}

bool qam_synchroniser::is_short() const
{
    return d_burst.known_chips - d_burst.first_chip < enough_training * segment_chips;
}

// Of the next segment of the body, or of a known one.
size_t qam_synchroniser::chips_in_next() const
{
    const size_t body = divide_up(d_burst.symbols, qam_pilots.group_payload()) * group_chips;
    const size_t left = d_burst.known_chips + body - std::max(d_next_chip, d_burst.known_chips);
    return d_burst.is_padded ? segment_chips : std::min(left, segment_chips);
}

bool qam_synchroniser::can_read() const
{
    const size_t unread = d_burst.known_chips - std::min(d_next_chip, d_burst.known_chips);
    const double chips = static_cast<double>(unread) * 1.006 +
                         static_cast<double>(chips_in_next()) + segment_middle + equaliser::future +
                         4;
    return time() + chips * d_clock.now().slope * d_store.samples_per_chip() < d_store.latest();
}

bool qam_synchroniser::can_coast() const { return std::abs(d_clock.now().slope - 1) < 0.005; }
bool qam_synchroniser::is_locked() const { return d_lock_score > lock_threshold && can_coast(); }

void qam_synchroniser::read_segment()
{
    if (d_next_chip < d_burst.known_chips)
        train();
    if (can_coast())
        follow(d_segments.emplace_back());
}

void qam_synchroniser::train()
{
    std::vector<qam_segment> kept;
    const pilot_clock first = d_clock;
    while (d_next_chip < d_burst.known_chips && can_coast()) {
        segment known;
        known.is_known = true;
        follow(known);
        if (is_short())
            kept.push_back(static_cast<const qam_segment&>(known));
    }
    if (!kept.empty()) {
        d_detector.rehearse(kept);
        d_clock = first;
        double taken = first.now().value;
        for (const qam_segment& known : kept) {
            d_clock.advance();
            d_clock.correct(d_detector.equalised(known),
                            (taken += segment_chips) - d_clock.now().value);
        }
    }
    d_trained_snr = d_snr = d_detector.snr();
    d_snr_segments = static_cast<double>(is_short() ? kept.size() : enough_training);
}

void qam_synchroniser::follow(segment& next)
{
    next.heard = next.is_known ? segment_chips : chips_in_next();
    d_clock.advance();
    next.carrier = {d_phase, d_carrier.turn()};
    d_phase += segment_chips * next.carrier.slope;
    const double step = d_clock.now().slope * d_store.samples_per_chip();
    std::fill(next.damage.begin() + next.heard + equaliser::taps - 1, next.damage.end(), INFINITY);
    d_store.clean_chips(d_order, time() - (segment_middle + equaliser::past) * step, step,
                        next.heard + equaliser::taps - 1,
                        next.carrier.value - equaliser::past * next.carrier.slope,
                        next.carrier.slope, d_cleaner, next.chips.data(), next.damage.data());
    for (size_t i = 0; i < next.chips.size(); ++i) {
        next.chips[i] *= d_scale;
        next.damage[i] = next.damage[i] * d_scale * d_scale;
    }
    std::generate(next.known.begin(), next.known.end(), [&] { return d_burst.known(); });
    d_next_chip += segment_chips;

    const double middle = next.is_known ? (group_chips - 1) / 2.0 : group_chips - 1;
    double place = middle;
    for (const auto& [gain, variance] :
         next.is_known ? d_detector.train(next) : d_detector.add(next)) {
        const bool is_usable = std::isfinite(std::norm(gain) + variance);
        d_carrier.step(d_lead + middle, next.carrier.value + place * next.carrier.slope,
                       is_usable ? gain : 0, is_usable ? std::max(variance / 2, 1e-6) : 1e6);
        d_lead = group_chips - middle;
        place += group_chips;
    }
    if (next.heard < segment_chips)
        return;
    if (is_short()) {
        if (!next.is_known)
            correct_young_clock(next);
        return;
    }
    d_clock.correct(next);
    next.has_jumped = std::exchange(d_has_jumped, !next.is_known && d_clock.find_pilots(next));
}

// It has had no time to settle, and an echo or the noise on the few pilots would shake it.
void qam_synchroniser::correct_young_clock(const segment& next)
{
    constexpr double highest_blind_snr = 10;
    if (d_trained_snr > highest_blind_snr) {
        d_clock.correct(d_detector.equalised(next));
        return;
    }
    const double step = d_clock.now().slope * d_store.samples_per_chip();
    std::array<sample, segment_chips> between;
    d_store.chips(d_order, time() - (segment_middle - 0.5) * step, step, between.size(),
                  next.carrier.value + next.carrier.slope / 2, next.carrier.slope, between.data());
    for (sample& chip : between)
        chip *= d_scale;
    d_clock.correct_blindly(next, between.data(), std::max(d_trained_snr, 0.2));
}

void qam_synchroniser::take_segment(observation_buffer& out)
{
    d_carrier.hindsight(d_segments.size() * qam_pilots.groups, d_phases);
    auto phase = d_phases.begin();
    const ramp_tracker::ramp first = d_segments.front().carrier;
    *phase++ -= first.value - first.slope;
    for (const segment& each : d_segments)
        for (size_t end = group_chips; end <= segment_chips; end += group_chips)
            *phase++ -= each.carrier.value + static_cast<double>(end - 1) * each.carrier.slope;

    for (size_t number = 0; number < std::min<size_t>(d_segments.size(), 2); ++number)
        d_detector.refresh(number, d_segments[number]);
    const size_t before = out.size();
    d_detector.detect(d_segments.front(), d_phases, d_left, out);
    d_left -= out.size() - before;
    d_segments.pop_front();

    const double correlation = d_detector.snr() > 0.1 ? d_detector.pilot_correlation() : 0;
    d_lock_score += (correlation - d_lock_score) / lock_memory;
    if (d_detector.snr() > 0.1) {
        d_snr_segments = std::min(d_snr_segments + 1, snr_memory);
        d_snr += (d_detector.snr() - d_snr) / d_snr_segments;
    }
}

void qam_synchroniser::finish(size_t most_unknown, observation_buffer& out)
{
    const std::vector<sample> erased(std::min(most_unknown / 2, d_left), {NAN, NAN});
    const std::vector<float> variances(erased.size(), INFINITY);
    out.append(noisy_symbols{erased.data(), variances.data()}, erased.size());
}

signal_quality qam_synchroniser::quality() const
{
    const double clock = d_clock.now().slope;
    return {d_snr, d_carrier.turn() / (2 * GR_M_PI * clock), 1 / clock - 1, d_order.inverted};
}

} // namespace gr::shaping
