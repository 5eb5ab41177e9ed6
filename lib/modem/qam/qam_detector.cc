// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/qam/qam_detector.h"

#include "common/decibels.h"

#include <volk/volk.h>

namespace gr::shaping {
namespace {

using exact = std::complex<double>;
constexpr size_t length = qam_segment::length;
constexpr size_t group_chips = qam_segment::group_chips;

// Training takes large steps for so many segments, and then averages the rest.
constexpr size_t quick_segments = 9;
constexpr double quick_step = 0.6;
// On the pilots alone. It adds 7 % to the noise.
constexpr double recovery_step = 0.07;
constexpr double sender_memory = 16; // segments

// Beside a symbol's power. With more noise than that, it is erased.
constexpr float most_variance = 30;

// Without the care for infinities that makes the operator slow.
sample times(sample a, sample b)
{
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

template <class Row>
double mean_power(const Row& row)
{
    sample energy;
    volk_32fc_x2_conjugate_dot_prod_32fc_u(&energy, row.data(), row.data(), row.size());
    return energy.real() / static_cast<double>(row.size());
}

} // namespace

qam_detector::qam_detector(const ask& part, double rate)
    : d_decisions(part), d_peak(part.peak()), d_least_snr(shannon_snr(rate))
{
}

// Of a known segment, with a gain for each group.
qam_detector::fit qam_detector::fit_of(const qam_segment& segment, const equaliser& filter) const
{
    row equalised, gains, errors;
    filter.apply(segment.chips.data(), length, equalised.data());
    const float* const damage = &segment.damage[equaliser::past];
    measurements found;
    double level = 0, weights = 0;
    for (size_t first = 0; first < length; first += group_chips) {
        exact sum;
        double energy = 1e-9;
        for (size_t i = first; i < first + group_chips; ++i) {
            const sample sent = as_sent(segment.known[i]);
            const double weight = d_noise / (d_noise + damage[i]);
            sum += weight * exact(equalised[i] * std::conj(sent));
            energy += weight * std::norm(sent);
        }
        const exact gain = sum / energy;
        for (size_t i = first; i < first + group_chips; ++i) {
            const auto weight = static_cast<float>(d_noise / (d_noise + damage[i]));
            gains[i] = sample(gain);
            errors[i] = weight * (gains[i] * as_sent(segment.known[i]) - equalised[i]);
            weights += weight / length;
        }
        found[first / group_chips] = {gain, 1 / energy};
        level += std::norm(gain) / qam_segment::groups;
    }
    const double noise =
        mean_power(errors) / weights * group_chips / (group_chips - 1) + 1e-6 * level + 1e-20;
    return {gains, errors, found, std::sqrt(std::max(level - noise / group_chips, 1e-20)), noise};
}

void qam_detector::note_pilots(const qam_segment& segment)
{
    for (size_t pilot = group_chips - 1; pilot < length; pilot += group_chips) {
        sample equalised;
        d_equaliser.apply(&segment.chips[pilot], 1, &equalised);
        d_gains.add(equalised / as_sent(segment.known[pilot]),
                    segment.damage[equaliser::past + pilot]);
    }
    d_gains.skip();
}

qam_detector::measurements qam_detector::train(const qam_segment& segment)
{
    auto [gains, errors, found, level, noise] = fit_of(segment, d_equaliser);
    for (auto& [gain, variance] : found) {
        gain /= level;
        variance *= noise / (level * level);
    }

    const double averaged =
        static_cast<double>(std::max(++d_trained, quick_segments) - quick_segments + 1);
    d_equaliser.learn(segment.chips.data(), errors.data(), length,
                      std::min(quick_step, 1 / averaged));
    learn_sender(gains, segment.known, errors, std::max(averaged, 2.0));
    d_level += (level - d_level) / averaged;
    d_noise += (std::min(noise, averaged > 1 ? 4 * d_noise : noise) - d_noise) / averaged;
    d_recent_snr = d_snr = d_level * d_level / d_noise;
    d_gains.start(d_level, d_noise);
    note_pilots(segment);
    return found;
}

void qam_detector::rehearse(const std::vector<qam_segment>& segments)
{
    const auto count = static_cast<double>(segments.size());
    for (const double step : {0.7, 0.7, 0.7, 0.5, 0.4 / count}) {
        for (const qam_segment& segment : segments) {
            const fit now = fit_of(segment, d_equaliser);
            d_equaliser.learn(segment.chips.data(), now.errors.data(), length, step);
            learn_sender(now.gains, segment.known, now.errors, 1 / step);
        }
    }
    const auto measure = [&](const equaliser& filter) {
        std::pair<double, double> sums;
        for (const qam_segment& segment : segments) {
            const fit now = fit_of(segment, filter);
            sums.first += now.level / count;
            sums.second += now.noise / count;
        }
        return sums;
    };
    // The taps have fitted this share of the noise, and add as much to that of other chips. They
    // are kept if they gain more than chance could.
    const double overfit = (equaliser::taps - 1) / (count * length);
    auto [level, noise] = measure(d_equaliser);
    noise *= 1 + 2 * overfit;
    if (const auto [plain_level, plain_noise] = measure({});
        plain_noise / (plain_level * plain_level) < noise / (level * level)) {
        d_equaliser = {};
        level = plain_level;
        noise = plain_noise;
    }
    d_level = level;
    d_noise = noise;
    d_recent_snr = d_snr = level * level / noise;
    d_gains = {};
    d_gains.start(level, noise);
    for (const qam_segment& segment : segments)
        note_pilots(segment);
}

qam_detector::measurements qam_detector::add(const qam_segment& segment)
{
    // A segment of quite another power has a new gain or is hit by something: its pilots count
    // little.
    row equalised;
    d_equaliser.apply(segment.chips.data(), length, equalised.data());
    const double power =
        mean_power(equalised) * length / static_cast<double>(segment.heard) + 1e-30;
    const double expected = d_level * d_level + d_gains.noise();
    const bool is_usual = power > expected / 2 && power < 2 * expected;
    const double signal = std::max(is_usual ? d_level * d_level : power / 2, 1e-3 * power);
    const double noise = is_usual ? d_gains.noise() : std::max(d_gains.noise(), power / 2);
    measurements found;
    for (size_t group = 0; group < found.size(); ++group) {
        const size_t pilot = (group + 1) * group_chips - 1;
        const exact gain(equalised[pilot] / as_sent(segment.known[pilot]));
        const double damage = segment.damage[equaliser::past + pilot];
        d_gains.add(gain, damage);
        const bool is_click = !(std::norm(gain) < 4 * signal + 12 * noise);
        found[group] = {is_click ? 0 : gain / std::sqrt(signal), (noise + damage) / signal};
    }
    return found;
}

qam_segment qam_detector::equalised(const qam_segment& segment) const
{
    qam_segment behind = segment;
    d_equaliser.apply(segment.chips.data(), length, &behind.chips[equaliser::past]);
    return behind;
}

void qam_detector::refresh(size_t number, const qam_segment& segment)
{
    for (size_t group = 0; group < qam_segment::groups; ++group) {
        const size_t pilot = (group + 1) * group_chips - 1;
        sample equalised;
        d_equaliser.apply(&segment.chips[pilot], 1, &equalised);
        d_gains.replace(number * qam_segment::groups + group,
                        equalised / as_sent(segment.known[pilot]));
    }
}

void qam_detector::detect(const qam_segment& segment, const std::vector<double>& phases,
                          size_t most, observation_buffer& out)
{
    if (segment.has_jumped)
        d_equaliser.relax(1);
    const auto& pilots = d_gains.take(qam_segment::groups, phases);
    row equalised, gains, symbols;
    std::array<float, length> variances;
    d_equaliser.apply(segment.chips.data(), length, equalised.data());
    const float* const damage = &segment.damage[equaliser::past];
    double signal = 0, noise = 0, agreement = 0, heard = 1e-30, continuity = 0;
    sample last_pilot;
    for (size_t group = 0; group < qam_segment::groups; ++group) {
        // Between two pilots, the gain goes in a straight line.
        const sample before(pilots[group].gain), after(pilots[group + 1].gain);
        const sample slope = (after - before) / float{group_chips};
        const auto own_noise = static_cast<float>(pilots[group + 1].noise);
        const size_t first = group * group_chips;
        const float steady_power = d_gains.is_steady() ? std::norm(after) + 1e-30F : 0;
        for (size_t i = first; i < first + group_chips; ++i) {
            gains[i] = before + slope * static_cast<float>(i - first + 1);
            const float power = std::norm(gains[i]) + 1e-30F;
            const sample symbol = times(equalised[i], std::conj(gains[i])) / power - d_leak;
            symbols[i] = symbol - times(d_image, std::conj(symbol));
            variances[i] = (own_noise + damage[i]) / (steady_power > 0 ? steady_power : power);
        }
        const size_t pilot = first + group_chips - 1;
        signal += std::norm(after) / qam_segment::groups;
        noise += own_noise / qam_segment::groups;
        agreement += (equalised[pilot] * std::conj(after * segment.known[pilot])).real() /
                     qam_segment::groups;
        heard += std::norm(equalised[pilot]) / qam_segment::groups;
        const sample this_pilot = times(equalised[pilot], std::conj(segment.known[pilot]));
        continuity += times(this_pilot, std::conj(last_pilot)).real() / (qam_segment::groups - 1);
        last_pilot = this_pilot;
    }
    d_level = std::sqrt(signal);
    d_snr = signal / noise;
    d_recent_snr += (std::min(d_snr, 4 * d_least_snr) - d_recent_snr) / 4;
    d_correlation = agreement / std::sqrt(signal * heard + 1e-60);
    // The pilots of another burst may fall on the same chips. They have the right size, and the
    // quickest tracker follows their phases. But true pilots that are this clean agree with their
    // neighbours.
    if (d_snr > 4)
        d_correlation = std::min(d_correlation, continuity / heard);

    const float far = 1.5F * d_peak * d_peak;
    for (size_t i = 0; i < length; ++i) {
        if (!(variances[i] < most_variance &&
              std::norm(symbols[i]) < 2 * far + 24 * variances[i])) {
            symbols[i] = 0;
            variances[i] = INFINITY;
        }
    }
    if (segment.heard == length)
        learn(segment, equalised, gains, symbols, variances);
    for (size_t i = 0; i < length; ++i)
        if (std::isinf(variances[i]))
            symbols[i] = {NAN, NAN};
    for (size_t first = 0; first < length && most > 0; first += group_chips) {
        const size_t count = std::min(most, group_chips - 1);
        out.append(noisy_symbols{&symbols[first], &variances[first]}, count);
        most -= count;
    }
}

// Near their limit, shaped symbols look like noise. Their soft decisions then leave the equaliser
// where it is, and the pilots move it.
void qam_detector::learn(const qam_segment& segment, const row& equalised, const row& gains,
                         const row& symbols, const std::array<float, length>& variances)
{
    row means, errors;
    if (d_recent_snr < 0.7 * d_least_snr) {
        recover(segment, equalised, gains);
        return;
    }
    const auto pilot_weight = static_cast<float>(1 + 3 * std::pow(d_equaliser.haste(), 2));
    const auto usual = static_cast<float>(1.5 * d_gains.noise());
    for (size_t first = 0; first < length; first += group_chips) {
        const float* const own = &variances[first];
        const size_t pilot = first + group_chips - 1;
        const float least = std::min(*std::min_element(own, own + group_chips), most_variance);
        d_decisions.decide(&symbols[first], group_chips, least, &means[first]);
        means[pilot] = segment.known[pilot];
        for (size_t i = first; i <= pilot; ++i) {
            const float noise = variances[i] * std::norm(gains[i]);
            const float weight =
                variances[i] < 2 * least
                    ? std::min(1.F, std::max(usual, 0.02F * std::norm(gains[i])) * 4 / noise)
                    : 0;
            const sample sent = means[i] + d_leak + times(d_image, std::conj(means[i]));
            errors[i] = weight > 0 ? weight * (times(gains[i], sent) - equalised[i]) : 0;
        }
    }
    learn_sender(gains, means, errors, sender_memory);
    for (size_t pilot = group_chips - 1; pilot < length; pilot += group_chips)
        errors[pilot] *= pilot_weight;
    d_equaliser.follow(segment.chips.data(), errors.data(), length);
}

// No frame would decode like this, and the decisions would only confirm what is wrong.
void qam_detector::recover(const qam_segment& segment, const row& equalised, const row& gains)
{
    if (d_recent_snr < 0.25) {
        d_equaliser.relax(0.1);
        return;
    }
    row errors{};
    for (size_t pilot = group_chips - 1; pilot < length; pilot += group_chips)
        if (segment.damage[equaliser::past + pilot] == 0)
            errors[pilot] = float{group_chips} *
                            (gains[pilot] * as_sent(segment.known[pilot]) - equalised[pilot]);
    d_equaliser.learn(segment.chips.data(), errors.data(), length, recovery_step);
}

void qam_detector::learn_sender(const row& gains, const row& symbols, const row& errors,
                                double memory)
{
    row back;
    volk_32fc_x2_multiply_conjugate_32fc_u(back.data(), errors.data(), gains.data(), length);
    sample leak, image;
    for (const sample& error : back)
        leak += error;
    volk_32fc_x2_dot_prod_32fc_u(&image, back.data(), symbols.data(), length);
    const auto step = static_cast<float>(
        1 / (memory * length *
             (mean_power(gains) + d_gains.noise() * (d_trained > 1 ? 1 : 0) + 1e-30)));
    // No sender is that bad, and a pilot must not vanish.
    const auto within = [](sample next, sample old, float most) {
        return std::norm(next) < most * most ? next : old;
    };
    d_leak = within(d_leak - step * leak, d_leak, 0.6F);
    d_image = within(d_image - step * image, d_image, 0.2F);
}

} // namespace gr::shaping
