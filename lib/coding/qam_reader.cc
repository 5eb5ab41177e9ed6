// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/qam_reader.h"

namespace gr::shaping {
namespace {

// Among those that were not erased.
double power_of(const sample* symbols, size_t count)
{
    double sum = 0;
    size_t usable = 0;
    for (size_t i = 0; i < count; ++i) {
        if (const double power = std::norm(std::complex<double>(symbols[i]));
            std::isfinite(power)) {
            sum += power;
            ++usable;
        }
    }
    return usable > 0 ? sum / static_cast<double>(usable) : 0;
}

} // namespace

qam_reader::qam_reader(const qam_mode& mode, level_meter& meter, int max_iterations)
    : d_mode(mode), d_meter(meter),
      d_limit_noise(0.8 / (std::exp2(mode.rate()) - 1)), // 1 dB from Shannon's
      d_decoder(mode.code(), max_iterations), d_data(mode.code()->k()),
      d_codeword(mode.code()->n()), d_sent(std::min(mode.symbols(), level_meter::memory))
{
}

decode_result qam_reader::read(const observations& frame, const uint8_t* /*checks*/,
                               const judge& accepts)
{
    const noisy_symbols& symbols = frame.symbols();
    decode_result result;
    // Soft bits that are too sure would let one click spoil a frame.
    const double noise = d_meter.given_noise.value_or(std::max(d_meter.noise(), d_limit_noise / 4));
    if (d_meter.is_known())
        result = attempt(symbols, d_meter.gain(), noise, accepts);
    if (!result.success) {
        const double cautious = d_meter.given_noise.value_or(d_limit_noise);
        const double gain = std::sqrt(power_of(symbols.values, d_mode.symbols()) / (1 + cautious));
        const bool differs = !d_meter.is_known() || 1.5 * noise < cautious ||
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

decode_result qam_reader::attempt(const noisy_symbols& frame, double gain, double noise,
                                  const judge& accepts)
{
    if (!d_demapper || std::abs(noise / d_demapper->noise() - 1) > 0.08)
        d_demapper.emplace(d_mode.part(), noise);
    decode_result result = d_decoder.decode(
        d_mode.bit_map().demap(frame.values, static_cast<float>(gain), *d_demapper, d_room),
        d_data.data());
    result.success = accepts(d_data.data());
    return result;
}

void qam_reader::measure(const noisy_symbols& frame)
{
    d_mode.code()->encode(d_data.data(), d_codeword.data());
    d_mode.bit_map().map(d_codeword.data(), d_sent.size(), d_sent.data());
    d_meter.add(frame.values, d_sent.data(), d_sent.size());
}

} // namespace gr::shaping
