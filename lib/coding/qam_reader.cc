// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/qam_reader.h"

namespace gr::shaping {
namespace {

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
    : d_mode(mode), d_meter(meter),
      d_limit_noise(0.8 / (std::exp2(mode.rate()) - 1)), // 1 dB from Shannon's
      d_entropy(entropy_of(mode.part())), d_decoder(mode.code(), max_iterations),
      d_weighted(mode.part()), d_data(mode.code()->k()), d_codeword(mode.code()->n()),
      d_sent(std::min(mode.symbols(), level_meter::memory))
{
}

decode_result qam_reader::read(const observations& frame, const uint8_t* /*checks*/,
                               const judge& accepts)
{
    const noisy_symbols& symbols = frame.symbols();
    d_survey.take(symbols, d_mode.symbols());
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
    decode_result result =
        d_decoder.decode(demap(frame, static_cast<float>(gain), noise_factor), d_data.data());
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
    d_meter.add(frame + first, d_sent.data(), d_sent.size(), d_survey.mean_weight());
}

} // namespace gr::shaping
