// SPDX-License-Identifier: GPL-3.0-or-later
// Against gains and noise levels that are known.
#include "dsp/gain_smoother.h"
#include "testing/noise.h"
#include "testing/suite.h"

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

using exact = std::complex<double>;
constexpr size_t pilots = 8000;

struct smoothed {
    // The tracker knows the phase only where it is 0.
    smoothed(const std::function<exact(size_t)>& gain_at,
             const std::function<double(size_t)>& noise_at)
    {
        gaussian_noise noise(1);
        gain_smoother smoother;
        smoother.start(std::abs(gain_at(0)), noise_at(0));
        for (size_t i = 0; i < pilots; ++i) {
            smoother.add(gain_at(i) + noise.complex(noise_at(i)), 0);
            if (i == 0)
                smoother.skip();
            if (smoother.waiting() < gain_smoother::reach + 8)
                continue;
            const auto& more = smoother.take(8, std::vector<double>(smoother.waiting() + 1));
            estimates.insert(estimates.end(), more.begin(), more.end() - 1);
            steady += smoother.is_steady() ? 8 : 0;
        }
        for (size_t i = 0; i < estimates.size(); ++i)
            error +=
                std::norm(estimates[i].gain - gain_at(i)) / static_cast<double>(estimates.size());
    }

    std::vector<gain_smoother::estimate> estimates;
    size_t steady = 0;
    double error = 0;
};

} // namespace

class qa_gain_smoother : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_gain_smoother);
    CPPUNIT_TEST(a_steady_gain_costs_next_to_nothing);
    CPPUNIT_TEST(two_paths_that_beat_are_followed);
    CPPUNIT_TEST(a_burst_of_noise_is_found);
    CPPUNIT_TEST(training_on_silence_leaves_it_usable);
    CPPUNIT_TEST_SUITE_END();

public:
    void a_steady_gain_costs_next_to_nothing()
    {
        const smoothed found([](size_t) { return 2; }, [](size_t) { return 0.3; });
        CHECK(found.error < 0.005 * 0.3);
        CHECK(found.steady > 0.9 * pilots);
        CHECK_NEAR(0.3, found.estimates.back().noise, 0.05);
    }

    // 220 Hz, with a pilot in 32 of 500,000 symbols a second.
    void two_paths_that_beat_are_followed()
    {
        const smoothed found(
            [](size_t i) {
                return std::polar(0.8, 0.088 * static_cast<double>(i)) +
                       std::polar(0.6, -0.05 * static_cast<double>(i));
            },
            [](size_t) { return 3e-3; });
        // The best fixed window leaves 0.24 of the noise, and a line between two pilots 0.67.
        CHECK_NEAR(0.24, found.error / 3e-3, 0.12);
        CHECK(found.steady == 0);
    }

    void a_burst_of_noise_is_found()
    {
        const smoothed found([](size_t) { return 1; },
                             [](size_t i) { return i / 20 == 200 ? 1 : 0.01; });
        for (size_t i = 4002; i < 4018; ++i)
            CHECK(found.estimates[i].noise > 0.2);
        CHECK(found.estimates[3950].noise < 0.02 && found.estimates[4070].noise < 0.02);
    }

    void training_on_silence_leaves_it_usable()
    {
        gain_smoother smoother;
        smoother.start(0, NAN);
        smoother.add(0, 0);
        smoother.skip();
        for (size_t i = 0; i < 16; ++i)
            smoother.add(2, 0);
        const auto found = smoother.take(8, std::vector<double>(17)).back();
        CHECK_NEAR(2, found.gain.real(), 0.1);
        CHECK(std::isfinite(found.noise));
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_gain_smoother);
