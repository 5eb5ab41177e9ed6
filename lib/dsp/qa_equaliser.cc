// SPDX-License-Identifier: GPL-3.0-or-later
// Against the exact inverse of an echo, and the error of the best linear equaliser in noise.
#include "dsp/equaliser.h"
#include "testing/noise.h"
#include "testing/suite.h"

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

using exact = std::complex<double>;
constexpr size_t count = 6000;

// QPSK through gain * (1 + echo z^-delay). The noise is relative to the direct path.
struct echo_channel {
    echo_channel(exact gain, exact echo, int delay, double noise_power, uint64_t seed)
    {
        gaussian_noise noise(seed);
        random_bits random(seed);
        std::vector<exact> sent(count + equaliser::taps + 8);
        for (exact& symbol : sent)
            symbol = std::pow(exact(0, 1), static_cast<int>(random() >> 62));
        for (auto now = sent.begin() + 4; now != sent.end() - 4; ++now)
            chips.emplace_back(gain * (now[0] + echo * now[-delay] + noise.complex(noise_power)));
        targets.assign(&sent[4 + equaliser::past], &sent[4 + equaliser::past + count]);
    }

    equaliser fit() const { return {chips.data(), targets.data(), count}; }

    double error_of(const equaliser& filter) const
    {
        std::vector<sample> out(count);
        filter.apply(chips.data(), count, out.data());
        double sum = 0;
        for (size_t i = 0; i < count; ++i)
            sum += std::norm(out[i] - targets[i]);
        return sum / count;
    }

    std::vector<sample> chips, targets;
};

} // namespace

class qa_equaliser : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_equaliser);
    CPPUNIT_TEST(the_taps_are_the_inverse_of_an_echo);
    CPPUNIT_TEST(in_noise_it_leaves_the_least_error);
    CPPUNIT_TEST(silence_and_a_bare_carrier_are_called_noise);
    CPPUNIT_TEST_SUITE_END();

public:
    // 1 / (1 + a z^-d) = 1 - a z^-d + a^2 z^-2d - ...
    void the_taps_are_the_inverse_of_an_echo()
    {
        const exact gain(-0.02, 0.03), echo(0.1, -0.15);
        for (const int delay : {1, 2, -1}) {
            const equaliser filter = echo_channel(gain, echo, delay, 0, 1).fit();
            std::vector<sample> impulse(2 * equaliser::taps), response(equaliser::taps);
            impulse[equaliser::taps - 1] = sample(gain);
            filter.apply(impulse.data(), response.size(), response.data());
            for (size_t i = 0; i < response.size(); ++i) {
                const int lag = static_cast<int>(i) - static_cast<int>(equaliser::future);
                const bool is_term = lag % delay == 0 && lag / delay >= 0;
                const exact wanted = is_term ? std::pow(-echo, lag / delay) : 0;
                CHECK_NEAR(0, std::abs(exact(response[i]) - wanted), 1e-4);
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
            const equaliser filter = echo_channel(50, echo, 2, noise, 2).fit();
            CHECK_NEAR(1, filter.noise() / least, 0.06);
            CHECK_NEAR(1, echo_channel(50, echo, 2, noise, 3).error_of(filter) / least, 0.06);
        }
    }

    void silence_and_a_bare_carrier_are_called_noise()
    {
        for (const float level : {0.F, 1e-12F, 0.7F, 1e12F}) {
            echo_channel channel(1, 0, 1, 0, 4);
            std::fill(channel.chips.begin(), channel.chips.end(), level);
            const equaliser filter = channel.fit();
            CHECK(filter.noise() > 100);
            CHECK(std::isfinite(channel.error_of(filter)));
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_equaliser);
