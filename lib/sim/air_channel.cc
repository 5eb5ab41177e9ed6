// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/air_channel.h"

#include "common/require.h"

#include <gnuradio/fft/window.h>

#include <boost/math/special_functions/sinc.hpp>
#include <boost/random/uniform_real_distribution.hpp>

namespace gr::shaping {
namespace {

constexpr int taps = 2 * air_channel::lookahead;
constexpr int phases = 1024;
constexpr size_t kept_inputs = air_channel::longest_echo + taps;
constexpr double agc_settling_s = 2e-3;
constexpr double full_scale_over_rms = 4;

// A windowed sinc for each fraction of a sample, 0 and 1 included. Its error is below -60 dB up to
// 0.35 of the sample rate.
const std::vector<float>& interpolator()
{
    static const std::vector<float> bank = [] {
        const std::vector<float> window = fft::window::kaiser(taps * phases + 1, 7);
        std::vector<float> result;
        for (int phase = 0; phase <= phases; ++phase)
            for (int tap = 1; tap <= taps; ++tap) {
                const int place = tap * phases - phase;
                result.push_back(window[place] *
                                 boost::math::sinc_pi(M_PI * (1.0 * place / phases - taps / 2.0)));
            }
        return result;
    }();
    return bank;
}

double uniform(random_bits& random, double low, double high)
{
    return boost::random::uniform_real_distribution<double>(low, high)(random);
}

sample any_phasor(random_bits& random)
{
    return sample(std::polar(1.0, uniform(random, 0, 2 * M_PI)));
}

double power_ratio(std::optional<double> level_db)
{
    return level_db ? std::pow(10, *level_db / 10) : 0;
}

void require_within(const char* name, std::optional<double> value, double low, double high)
{
    if (value)
        require(*value >= low && *value <= high, name, " is ", *value, "; it must be from ", low,
                " to ", high);
}

} // namespace

void check_air_model(const air_model& model)
{
    const double rate = model.sample_rate, fastest = path_gain::fastest * rate;
    require_within("sample_rate", rate, 1000, 1e10);
    require_within("samples_per_chip", model.samples_per_chip, 2, 128);
    require_within("leak_db", model.leak_db, -100, 40);
    require_within("doppler_hz", model.doppler_hz, 0, fastest);
    require_within("k_factor", model.k_factor, 0, 1e6);
    require_within("echo_db", model.echo_db, -100, 40);
    require_within("echo_delay_chips", model.echo_delay_chips, 0,
                   air_channel::longest_echo / model.samples_per_chip);
    require_within("echo_doppler_hz", model.echo_doppler_hz, -fastest, fastest);
    require_within("clock_offset_ppm", model.clock_offset_ppm, -1e4, 1e4);
    require_within("frequency_offset_hz", model.frequency_offset_hz, -rate / 2, rate / 2);
    require_within("snr_db", model.snr_db, -100, 100);
    require_within("pulse_db", model.pulse_db, -100, 100);
    if (model.pulse_db) {
        require_within("pulse_period_s", model.pulse_period_s, 1 / rate, 3600);
        require_within("pulse_length_s", model.pulse_length_s, 0, model.pulse_period_s);
    }
    require_within("image_db", model.image_db, -100, 0);
    require_within("agc_overshoot_db", model.agc_overshoot_db, 0, 60);
    require_within("agc_step_db", model.agc_step_db, 0, 60);
    require(model.sample_bits == 0 || (model.sample_bits >= 2 && model.sample_bits <= 16),
            "sample_bits is ", model.sample_bits, "; it must be from 2 to 16, or 0 for floats");
}

air_channel::air_channel(const air_model& model, double signal_power, uint64_t seed)
    : d_random(seed, 0), d_first_path({seed, 1}), d_echo_path({seed, 2}), d_inputs(kept_inputs),
      d_place(kept_inputs), d_leak_phasor(any_phasor(d_random)),
      d_image_phasor(any_phasor(d_random)), d_pulse_time(uniform(d_random, 0, 1)),
      d_step_wait_s(uniform(d_random, 0.02, 0.1))
{
    set_model(model, signal_power);
}

void air_channel::set_model(const air_model& model, double signal_power)
{
    check_air_model(model);
    require_within("signal_power", signal_power, 1e-12, 1e12);
    d_model = model;

    const double first = 1 / (1 + power_ratio(model.echo_db)), echo = 1 - first;
    const double doppler = model.doppler_hz / model.sample_rate;
    const double scattered = doppler > 0 ? first / (1 + model.k_factor) : 0;
    d_first_path.set(first - scattered, doppler * d_first_path.direct_cosine(), scattered, doppler);
    const double shift = model.echo_doppler_hz / model.sample_rate;
    d_echo_path.set(model.echo_fades ? 0 : echo, shift, model.echo_fades ? echo : 0, shift);
    d_carrier_turn = std::polar(1.0, 2 * M_PI * model.frequency_offset_hz / model.sample_rate);

    const double noise_power =
        model.snr_db ? signal_power * model.samples_per_chip / power_ratio(model.snr_db) : 0;
    d_noise_size = std::sqrt(noise_power / 2);
    d_pulse_size = std::sqrt((noise_power + signal_power * power_ratio(model.pulse_db)) / 2);
    d_leak =
        d_leak_phasor * std::sqrt(static_cast<float>(signal_power * power_ratio(model.leak_db)));
    d_image = d_image_phasor * std::sqrt(static_cast<float>(power_ratio(model.image_db)));
    d_stepped_gain = std::sqrt(power_ratio(-model.agc_step_db));
    d_idle_gain = std::sqrt(power_ratio(model.agc_overshoot_db));
    d_full_scale = full_scale_over_rms * std::sqrt(signal_power + noise_power);
    d_quantum = std::ldexp(d_full_scale, 1 - model.sample_bits);
}

void air_channel::pass(const sample* in, size_t count, std::vector<sample>& out)
{
    d_inputs.insert(d_inputs.end(), in, in + count);
    while (d_place + lookahead < d_inputs.size()) {
        out.push_back(received(arrival(), d_inputs[d_place] == sample()));
        d_fraction += 1 + 1e-6 * d_model.clock_offset_ppm;
        const auto whole = static_cast<size_t>(d_fraction);
        d_place += whole;
        d_fraction -= whole;
    }
    if (d_place > 2 * kept_inputs) {
        d_inputs.erase(d_inputs.begin(), d_inputs.begin() + (d_place - kept_inputs));
        d_place = kept_inputs;
    }
}

void air_channel::flush(std::vector<sample>& out)
{
    const double echo = d_model.echo_db ? d_model.echo_delay_chips * d_model.samples_per_chip : 0;
    const std::vector<sample> silence(lookahead + static_cast<size_t>(std::ceil(echo)));
    pass(silence.data(), silence.size(), out);
}

// What the sender put out `delay` samples before the time of the next output.
sample air_channel::input_before(double delay) const
{
    const double time = d_fraction - delay, whole = std::floor(time);
    const sample* const at = d_inputs.data() + d_place + static_cast<ptrdiff_t>(whole);
    if (time == whole)
        return *at + d_leak;
    const float* const weights = &interpolator()[std::lround((time - whole) * phases) * taps];
    sample sum = d_leak;
    for (int tap = 0; tap < taps; ++tap)
        sum += weights[tap] * at[tap + 1 - lookahead];
    return sum;
}

sample air_channel::arrival()
{
    sample sum = d_first_path.next() * input_before(0);
    if (d_model.echo_db)
        sum +=
            d_echo_path.next() * input_before(d_model.echo_delay_chips * d_model.samples_per_chip);
    d_carrier *= d_carrier_turn;
    return sum * sample(d_carrier);
}

sample air_channel::received(sample value, bool is_silent)
{
    float size = d_noise_size;
    if (d_model.pulse_db) {
        d_pulse_time += 1 / (d_model.pulse_period_s * d_model.sample_rate);
        d_pulse_time -= d_pulse_time >= 1 ? 1 : 0;
        if (d_pulse_time * d_model.pulse_period_s < d_model.pulse_length_s)
            size = d_pulse_size;
    }
    if (size > 0)
        value += size * gaussian();
    value = (value + d_image * std::conj(value)) * agc_gain(is_silent);
    if (d_model.sample_bits == 0)
        return value;
    const auto convert = [this](float part) {
        return std::clamp(std::rint(part / d_quantum) * d_quantum, -d_full_scale,
                          d_full_scale - d_quantum);
    };
    return {convert(value.real()), convert(value.imag())};
}

sample air_channel::gaussian() { return {d_normal(d_random), d_normal(d_random)}; }

float air_channel::agc_gain(bool is_silent)
{
    const double period_s = 1 / d_model.sample_rate;
    d_step_wait_s -= period_s;
    if (d_step_wait_s < 0) {
        d_step_wait_s = uniform(d_random, 0.02, 0.1);
        d_is_stepped = !d_is_stepped;
    }
    // The floor keeps it from becoming denormal, which is slow.
    d_idleness += ((is_silent ? 1 : 1e-30) - d_idleness) * period_s / agc_settling_s;
    return (1 + (d_idle_gain - 1) * d_idleness) * (d_is_stepped ? d_stepped_gain : 1);
}

} // namespace gr::shaping
