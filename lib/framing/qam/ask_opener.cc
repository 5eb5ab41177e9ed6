// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/qam/ask_opener.h"

namespace gr::shaping {
namespace {

// Of complex symbols, among those that were not erased.
double power_of(const float* values, size_t count)
{
    double sum = 0;
    size_t usable = 0;
    for (size_t i = 0; i < count; ++i) {
        if (std::isfinite(values[i])) {
            sum += double{values[i]} * values[i];
            ++usable;
        }
    }
    return usable > 0 ? 2 * sum / static_cast<double>(usable) : 0;
}

} // namespace

ask_opener::ask_opener(const block_codec& codec, level_meter& meter, int max_iterations)
    : block_opener(codec), d_frame(*codec.frame()), d_meter(meter),
      d_limit_noise(0.8 / (std::exp2(codec.qam_rate()) - 1)), // 1 dB from Shannon's
      d_decoder(codec.code(), max_iterations), d_data(codec.code()->k()),
      d_codeword(codec.code()->n())
{
}

decode_result ask_opener::open_word(const float* values, const uint8_t* /*checks*/, uint64_t key,
                                    uint8_t* body)
{
    decode_result result;
    // Soft bits that are too sure would let one click spoil a frame.
    const double noise = d_meter.given_noise.value_or(std::max(d_meter.noise(), d_limit_noise / 4));
    if (d_meter.is_known())
        result = attempt(values, d_meter.gain(), noise, key, body);
    if (!result.success) {
        const double cautious = d_meter.given_noise.value_or(d_limit_noise);
        const double gain = std::sqrt(power_of(values, d_frame.symbols()) / (1 + cautious));
        const bool differs = !d_meter.is_known() || 1.5 * noise < cautious ||
                             std::pow(gain / d_meter.gain() - 1, 2) > d_limit_noise / 16;
        if (gain > 0 && differs)
            result = attempt(values, gain, cautious, key, body);
        if (result.success)
            d_meter.forget();
    }
    if (result.success)
        measure(values);
    return result;
}

decode_result ask_opener::attempt(const float* values, double gain, double noise, uint64_t key,
                                  uint8_t* body)
{
    if (!d_demapper || std::abs(noise / d_demapper->noise() - 1) > 0.08)
        d_demapper.emplace(d_frame.part(), noise);
    decode_result result = d_decoder.decode(
        d_frame.demap(values, static_cast<float>(gain), *d_demapper, d_room), d_data.data());
    result.success = codec().open(d_data.data(), key, body);
    return result;
}

void ask_opener::measure(const float* values)
{
    const size_t count = std::min(d_frame.symbols(), level_meter::memory);
    codec().code()->encode(d_data.data(), d_codeword.data());
    d_frame.map(d_codeword.data(), count, d_room.data());
    d_meter.add(values, d_room.data(), count);
}

} // namespace gr::shaping
