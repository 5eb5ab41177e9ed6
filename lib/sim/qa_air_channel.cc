// SPDX-License-Identifier: GPL-3.0-or-later
// Against closed forms: Clarke's correlation, the Rayleigh and Rice laws, and delayed tones.
#include "sim/air_channel.h"
#include "testing/suite.h"

#include <boost/math/distributions/non_central_chi_squared.hpp>
#include <boost/math/special_functions/bessel.hpp>

#include <set>

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

using exact = std::complex<double>;
using samples = std::vector<sample>;

exact turned(double cycles) { return std::polar(1.0, 2 * M_PI * cycles); }

samples tone(size_t count, double frequency = 0, double size = 1)
{
    samples result(count);
    for (size_t n = 0; n < count; ++n)
        result[n] = size * turned(frequency * n);
    return result;
}

samples through(const air_model& model, const samples& in, uint64_t seed = 0, double power = 1)
{
    air_channel channel(model, power, seed);
    samples out;
    channel.pass(in.data(), in.size(), out);
    return out;
}

template <class Term>
auto mean(size_t first, size_t end, Term term)
{
    decltype(term(0) * 1.0) sum = 0;
    for (size_t n = first; n < end; ++n)
        sum += term(n);
    return sum / static_cast<double>(end - first);
}

double power_of(const samples& values)
{
    return mean(0, values.size(), [&](size_t n) { return std::norm(values[n]); });
}

// The amplitude of one frequency, away from the start.
exact line(const samples& values, double frequency)
{
    return mean(100, 10100, [&](size_t n) { return exact(values[n]) * turned(-frequency * n); });
}

air_model everything()
{
    air_model model;
    model.leak_db = model.echo_db = model.image_db = -15;
    model.doppler_hz = model.echo_doppler_hz = model.clock_offset_ppm = 300;
    model.snr_db = model.pulse_db = model.agc_overshoot_db = model.agc_step_db = 6;
    model.echo_delay_chips = 1024;
    model.sample_bits = 8;
    return model;
}

} // namespace

class qa_air_channel : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_air_channel);
    CPPUNIT_TEST(fading_follows_clarke_and_rice);
    CPPUNIT_TEST(offsets_move_a_tone);
    CPPUNIT_TEST(an_echo_has_its_level_delay_and_turn);
    CPPUNIT_TEST(noise_and_pulses_ignore_the_signal);
    CPPUNIT_TEST(leak_and_image_are_lines);
    CPPUNIT_TEST(the_agc_settles_and_steps);
    CPPUNIT_TEST(the_converter_rounds_and_clips);
    CPPUNIT_TEST(only_the_seed_decides);
    CPPUNIT_TEST(a_change_keeps_the_phase);
    CPPUNIT_TEST_SUITE_END();

    void fading_follows_clarke_and_rice()
    {
        air_model model;
        model.doppler_hz = 4000;
        for (const double k : {0, 10}) {
            model.k_factor = k;
            const samples gain = through(model, tone(1000000), 1);
            CHECK_NEAR(1, power_of(gain), 0.03);
            for (const double level : {0.1, 0.5, 1.5}) {
                const double below =
                    cdf(boost::math::non_central_chi_squared(2, 2 * k), 2 * (1 + k) * level);
                CHECK_NEAR(
                    below,
                    mean(0, gain.size(), [&](size_t n) { return std::norm(gain[n]) < level; }),
                    0.015);
            }
            for (size_t lag = 50; k == 0 && lag < 800; lag *= 2) {
                const exact correlation = mean(lag, gain.size(), [&](size_t n) {
                    return exact(gain[n] * std::conj(gain[n - lag]));
                });
                const double clarke = boost::math::cyl_bessel_j(0, 2 * M_PI * 2e-3 * lag);
                CHECK_NEAR(0, std::abs(correlation - clarke), 0.05);
            }
        }
    }

    void offsets_move_a_tone()
    {
        air_model model;
        model.frequency_offset_hz = -25000;
        for (const double ppm : {-100, 1000})
            for (const double frequency : {0.01, -0.17, 0.35}) {
                model.clock_offset_ppm = ppm;
                const samples out = through(model, tone(30000, frequency));
                const double moved = frequency * (1 + 1e-6 * ppm) - 0.0125;
                const exact gain = line(out, moved);
                CHECK_NEAR(30000 / (1 + 1e-6 * ppm) - air_channel::lookahead, out.size(), 1);
                CHECK_NEAR(1, std::abs(gain), 1e-3);
                CHECK(mean(100, out.size(), [&](size_t n) {
                          return std::norm(exact(out[n]) - gain * turned(moved * n));
                      }) < 1e-6);
            }
    }

    void an_echo_has_its_level_delay_and_turn()
    {
        air_model model;
        model.echo_db = -10;
        model.echo_delay_chips = 1.8;
        model.echo_doppler_hz = 200;
        const samples low = through(model, tone(11000)), high = through(model, tone(11000, 0.1));
        CHECK_NEAR(1 / 1.1, std::norm(line(high, 0.1)), 1e-3);
        CHECK_NEAR(0.1 / 1.1, std::norm(line(high, 0.1001)), 1e-3);
        CHECK_NEAR(0, std::abs(line(high, 0.1001) / line(low, 0.0001) - turned(-0.72)), 5e-3);

        model.echo_fades = true;
        model.echo_doppler_hz = 4000;
        const samples faded = through(model, tone(500000));
        const exact first = line(low, 0);
        const auto echo = [&](size_t n) { return std::norm(exact(faded[n]) - first) * 11; };
        CHECK_NEAR(1, mean(0, faded.size(), echo), 0.05);
        CHECK_NEAR(1 - std::exp(-0.5),
                   mean(0, faded.size(), [&](size_t n) { return echo(n) < 0.5; }), 0.03);
    }

    void noise_and_pulses_ignore_the_signal()
    {
        air_model model;
        model.snr_db = 10;
        model.doppler_hz = 100;
        const samples silence(400008);
        CHECK_NEAR(0.25 * 4 / 10, power_of(through(model, silence, 0, 0.25)), 1e-3);
        model.snr_db.reset();
        model.pulse_db = 10;
        const samples pulses = through(model, silence, 0, 0.25);
        CHECK_NEAR(2.5 * 0.03, power_of(pulses), 3e-3);
        CHECK_NEAR(0.03,
                   mean(4000, pulses.size(),
                        [&](size_t n) { return pulses[n] * pulses[n - 4000] != sample(); }),
                   3e-4);
    }

    void leak_and_image_are_lines()
    {
        air_model model;
        model.leak_db = -15;
        model.image_db = -25;
        model.frequency_offset_hz = 20000;
        const samples out = through(model, tone(11000, 0.1, 0.5), 0, 0.25);
        CHECK_NEAR(-15, 10 * std::log10(std::norm(line(out, 0.01)) / 0.25), 0.01);
        CHECK_NEAR(-25, 10 * std::log10(std::norm(line(out, -0.11)) / 0.25), 0.01);
    }

    void the_agc_settles_and_steps()
    {
        air_model model;
        model.sample_rate = 1e5;
        model.agc_overshoot_db = 20;
        model.agc_step_db = 20 * std::log10(2);
        const samples out = through(model, tone(300000));
        CHECK_NEAR(10, std::abs(out[0]), 0.05);
        CHECK_NEAR(1 + 9 / M_E, std::abs(out[199]), 0.02);
        int steps = 0;
        for (size_t n = 3000; n < out.size(); ++n) {
            CHECK_NEAR(0.25, std::abs(std::abs(out[n]) - 0.75), 1e-4);
            steps += std::abs(out[n] - out[n - 1]) > 0.1;
        }
        CHECK_NEAR(3 / 0.06, steps, 8);
    }

    void the_converter_rounds_and_clips()
    {
        air_model model;
        model.sample_bits = 8;
        const samples in = tone(20000, 0.01234), clean = through({}, in), out = through(model, in);
        CHECK_NEAR(1,
                   mean(0, out.size(), [&](size_t n) { return std::norm(out[n] - clean[n]); }) /
                       (std::pow(4.0 / 128, 2) / 6),
                   0.1);
        std::set<float> levels;
        for (const sample value : through(model, tone(20000, 0.01234, 5)))
            levels.insert(value.real());
        CHECK(levels.size() == 256 && *levels.begin() == -4);
    }

    void only_the_seed_decides()
    {
        const samples in = tone(40000, 0.03), whole = through(everything(), in, 5);
        CHECK(whole != through(everything(), in, 6));
        air_channel channel(everything(), 1, 5);
        random_bits random(0);
        samples out;
        for (size_t first = 0, count = 0; first < in.size(); first += count) {
            count = std::min<size_t>(random() % (2U << random() % 13), in.size() - first);
            channel.pass(&in[first], count, out);
            channel.set_model(everything(), 1);
        }
        CHECK(out == whole);
        channel.flush(out);
        CHECK_NEAR((40000 + 4096) / 1.0003, out.size(), 1);
    }

    void a_change_keeps_the_phase()
    {
        air_model model;
        model.doppler_hz = 100;
        air_channel channel(model, 1, 0);
        const samples in = tone(5003);
        samples out;
        for (int change = 0; change < 10; ++change) {
            channel.pass(in.data(), in.size(), out);
            model.doppler_hz = model.frequency_offset_hz = model.clock_offset_ppm =
                100 * change + 1;
            channel.set_model(model, 1);
        }
        for (size_t n = 20; n < out.size(); ++n)
            CHECK(std::abs(out[n] - out[n - 1]) < 0.02);

        check_refused([&] { channel.set_model(model, 0); }, "signal_power is 0");
        model.doppler_hz = NAN;
        check_refused([&] { channel.set_model(model, 1); }, "doppler_hz is nan");
        model = everything();
        model.echo_delay_chips = 1025;
        check_refused([&] { channel.set_model(model, 1); }, "from 0 to 1024");
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_air_channel);
