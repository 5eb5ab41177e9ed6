// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/qam_reader.h"

#include "coding/phase_fit.h"
#include "common/decibels.h"

namespace gr::shaping {
namespace {

// 1 dB from Shannon's limit.
double limit_noise(double rate) { return 0.8 / shannon_snr(rate); }

// Of a symbol, in bits.
double entropy_of(const ask& part)
{
    double sum = 1;
    for (const double p : part.pmf())
        sum -= p > 0 ? p * std::log2(p) : 0;
    return 2 * sum;
}

// The start of the `length` symbols that weigh most, as far as every 16th tells.
size_t best_stretch(const noisy_symbols& frame, size_t count, size_t length)
{
    std::pair<double, size_t> best{};
    for (size_t first = 0; first + length <= count; first += length / 2 + 1) {
        double sum = 0;
        for (size_t i = first; i < first + length; i += 16)
            sum += frame.weight(i);
        if (sum > best.first)
            best = {sum, first};
    }
    return best.second;
}

} // namespace

qam_reader::qam_reader(const qam_mode& mode, level_meter& meter, int max_iterations)
    : d_mode(mode), d_meter(meter), d_limit_noise(limit_noise(mode.rate())),
      d_entropy(entropy_of(mode.part())), d_decoder(mode.code(), max_iterations),
      d_max_iterations(max_iterations), d_weighted(mode.part()), d_data(mode.code()->k()),
      d_codeword(mode.code()->n()), d_sent(std::min(mode.symbols(), level_meter::memory))
{
}

decode_result qam_reader::read(const observations& frame, const uint8_t* /*checks*/,
                               const judge& accepts)
{
    const noisy_symbols& symbols = frame.symbols();
    d_survey.take(symbols, d_mode.symbols());
    if (!d_known.empty())
        return read_foreseen(symbols, accepts);
    if (d_survey.usable_share() * d_entropy < d_mode.rate() * (1 - 1e-6))
        return {};
    const double limit = d_survey.factor_like(d_limit_noise, d_entropy);
    if (has_faded(limit))
        return {};

    decode_result result;
    const auto given_or = [&](double factor) {
        return d_meter.given_noise ? *d_meter.given_noise * d_survey.mean_weight() : factor;
    };
    // Soft bits that are too sure would let one click spoil a frame.
    const double factor = given_or(std::max(d_meter.noise_factor(), limit / 4));
    if (d_meter.is_known())
        result = attempt(symbols, d_meter.gain(), factor, accepts);
    if (!result.success) {
        const double cautious = given_or(limit);
        const double gain = d_survey.gain(cautious, d_limit_noise / 4);
        const bool differs = !d_meter.is_known() || 1.5 * factor < cautious ||
                             std::pow(gain / d_meter.gain() - 1, 2) > d_limit_noise / 16;
        if (gain > 0 && differs)
            result = attempt(symbols, gain, cautious, accepts);
        if (result.success)
            d_meter.forget();
    }
    if (result.success)
        measure(symbols);
    return result;
}

void qam_reader::foresee(const known_bits& known)
{
    d_known = known;
    if (!d_shortened && !known.empty())
        d_shortened.emplace(d_mode.code(), d_max_iterations);
}

decode_result qam_reader::read_foreseen(const noisy_symbols& frame, const judge& accepts)
{
    const auto unknown = std::count(d_known.begin(), d_known.end(), std::nullopt);
    const double rate = static_cast<double>(unknown) / static_cast<double>(d_mode.symbols());
    if (d_survey.usable_share() * d_entropy <= rate)
        return {};
    // So few bits end 2 dB further from the limit.
    const double noise = 0.6 * limit_noise(rate);
    const double factor = d_survey.factor_like(noise, d_entropy);
    const double gain = d_survey.gain(factor, noise / 4);
    const decode_result result = gain > 0 ? attempt(frame, gain, factor, accepts) : decode_result();
    if (result.success)
        measure(frame);
    return result;
}

// The noise is 3 dB past the limit. It may have fallen since it was measured, so the variances
// must also say that this frame is 6 dB worse than that one.
bool qam_reader::has_faded(double limit) const
{
    return d_meter.is_known() && d_meter.noise_factor() > 2 * limit &&
           d_meter.mean_weight() > 4 * limit / d_limit_noise;
}

decode_result qam_reader::attempt(const noisy_symbols& frame, double gain, double noise_factor,
                                  const judge& accepts)
{
    const float* const llrs = demap(frame, static_cast<float>(gain), noise_factor);
    decode_result result = d_known.empty() ? d_decoder.decode(llrs, d_data.data())
                                           : d_shortened->decode(llrs, d_known, d_data.data());
    result.success = accepts(d_data.data());
    return result;
}

const float* qam_reader::demap(const noisy_symbols& frame, float gain, double noise_factor)
{
    const ask_frame& map = d_mode.bit_map();
    if (frame.variances != nullptr && !(d_survey.is_even() && d_survey.usable_share() == 1)) {
        // The best symbols would otherwise be surer than the gain is known.
        d_weighted.demap(frame, map.symbols(), gain, noise_factor, d_limit_noise / 32,
                         map.rows_in(d_room));
        return map.in_code_order(d_room);
    }
    const double noise = noise_factor / d_survey.mean_weight();
    if (!d_demapper || std::abs(noise / d_demapper->noise() - 1) > 0.08)
        d_demapper.emplace(d_mode.part(), noise);
    return map.demap(frame.values, gain, *d_demapper, d_room);
}

void qam_reader::measure(const noisy_symbols& frame)
{
    const size_t first = best_stretch(frame, d_mode.symbols(), d_sent.size());
    d_mode.code()->encode(d_data.data(), d_codeword.data());
    d_mode.bit_map().map(d_codeword.data(), d_sent.size(), d_sent.data(), first);
    if (d_meter.follows_phase)
        measure_with_phase(frame + first);
    else
        d_meter.add(frame + first, d_sent.data(), d_sent.size(), d_survey.mean_weight());
}

// A word may decode although the phase slips in it, and the next has the later phase.
void qam_reader::measure_with_phase(const noisy_symbols& stretch)
{
    constexpr float enough_symbols = 512; // the error of their phase costs 0.004 dB
    const auto [first, fit] = fit_settled_phase(stretch, d_sent.data(), d_sent.size());
    const float share = std::min(static_cast<float>(d_sent.size()) / enough_symbols, 1.F);
    const float angle = std::arg(fit.after);
    const float drift = std::remainder(angle, static_cast<float>(M_PI_2));
    d_meter.phase = std::polar(1.F, std::arg(d_meter.phase) + angle - (1 - share) * drift);
    d_upright.clear();
    fit.remove(stretch.values + first, d_sent.size() - first, d_upright);
    d_meter.add({d_upright.data(), (stretch + first).variances}, &d_sent[first], d_upright.size(),
                d_survey.mean_weight());
}

} // namespace gr::shaping
