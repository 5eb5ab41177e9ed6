// SPDX-License-Identifier: GPL-3.0-or-later
// Against the exact inverse of an echo, and the error of the best linear equaliser in noise.
#include "dsp/equaliser.h"
#include "testing/noise.h"
#include "testing/suite.h"

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

using exact = std::complex<double>;
constexpr size_t count = 256;

// QPSK through gain * (1 + echo z^-delay). The noise is relative to the direct path.
struct echo_channel {
    // Lets the filter follow one more stretch. Returns its error beside a signal of power 1.
    double step(equaliser& filter)
    {
        std::vector<exact> sent(count + equaliser::taps + 8);
        for (exact& symbol : sent)
            symbol = std::pow(exact(0, 1), static_cast<int>(random() >> 62));
        std::vector<sample> chips, out(count), errors(count);
        for (auto now = sent.begin() + 4; now != sent.end() - 4; ++now) {
            chips.emplace_back(gain * (now[0] + echo * now[-delay] + noise.complex(noise_power)));
            echo *= std::polar(1.0, turn);
        }
        filter.apply(chips.data(), count, out.data());
        const exact* const targets = &sent[4 + equaliser::past];
        exact level;
        for (size_t i = 0; i < count; ++i)
            level += exact(out[i]) * std::conj(targets[i]) / double{count};
        double sum = 0;
        for (size_t i = 0; i < count; ++i)
            sum += std::norm(errors[i] = sample(level * targets[i]) - out[i]);
        filter.follow(chips.data(), errors.data(), count);
        return sum / count / std::norm(level);
    }

    double settled_error(equaliser& filter)
    {
        double sum = 0;
        for (int i = -100; i < 100; ++i)
            sum += (i >= 0 ? 0.01 : 0) * step(filter);
        return sum;
    }

    exact gain, echo;
    int delay;
    double noise_power;
    double turn = 0; // of the echo, per symbol
    gaussian_noise noise{1};
    random_bits random{2};
};

} // namespace

class qa_equaliser : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_equaliser);
    CPPUNIT_TEST(the_taps_are_the_inverse_of_an_echo);
    CPPUNIT_TEST(in_noise_it_leaves_the_least_error);
    CPPUNIT_TEST(it_follows_an_echo_that_turns);
    CPPUNIT_TEST(silence_and_a_bare_carrier_do_no_harm);
    CPPUNIT_TEST_SUITE_END();

public:
    // 1 / (1 + a z^-d) = 1 - a z^-d + a^2 z^-2d - ...
    void the_taps_are_the_inverse_of_an_echo()
    {
        const exact gain(-0.02, 0.03), echo(0.1, -0.15);
        for (const int delay : {1, 2, -1}) {
            equaliser filter;
            echo_channel{gain, echo, delay, 0}.settled_error(filter);
            std::vector<sample> impulse(2 * equaliser::taps), response(equaliser::taps);
            impulse[equaliser::taps - 1] = 1;
            filter.apply(impulse.data(), response.size(), response.data());
            for (size_t i = 0; i < response.size(); ++i) {
                const int lag = static_cast<int>(i) - static_cast<int>(equaliser::future);
                const bool is_term = lag % delay == 0 && lag / delay >= 0;
                const exact wanted = is_term ? std::pow(-echo, lag / delay) : 0;
                CHECK_NEAR(0, std::abs(exact(response[i] / response[equaliser::future]) - wanted),
                           1e-4);
            }
        }
    }

    // The least mean square error is the mean of N / (|H(f)|^2 + N) over all frequencies. For one
    // echo that is N / sqrt((1 + |a|^2 + N)^2 - 4 |a|^2). Without the bias, e becomes e / (1 - e).
    void in_noise_it_leaves_the_least_error()
    {
        const exact echo = std::polar(0.316, 2.0);
        for (const double noise : {1e-3, 0.1, 1.0}) {
            const double sum = 1 + std::norm(echo) + noise;
            const double biased = noise / std::sqrt(sum * sum - 4 * std::norm(echo));
            const double least = biased / (1 - biased);
            equaliser filter;
            CHECK_NEAR(1, (echo_channel{50, echo, 2, noise}.settled_error(filter)) / least, 0.03);
        }
    }

    // 20 Hz at 500,000 symbols a second. Left alone, the echo would be an error of 0.1.
    void it_follows_an_echo_that_turns()
    {
        equaliser filter;
        CHECK((echo_channel{1, 0.316, 2, 0.01, 2.5e-4}.settled_error(filter)) < 0.014);
    }

    void silence_and_a_bare_carrier_do_no_harm()
    {
        for (const float level : {0.F, 1e-12F, 0.7F, 1e20F}) {
            equaliser filter;
            const std::vector<sample> chips(count + equaliser::taps, level), errors(count, level);
            filter.follow(chips.data(), errors.data(), count);
            CHECK((echo_channel{1, 0.316, 2, 0.01}.settled_error(filter)) < 0.012);
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_equaliser);
