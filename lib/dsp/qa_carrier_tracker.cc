// SPDX-License-Identifier: GPL-3.0-or-later
// Against the true phase, and the least error of a smoother that is told how fast it wanders.
#include "dsp/carrier_tracker.h"
#include "testing/noise.h"
#include "testing/suite.h"

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

constexpr double interval = 32;
constexpr double true_turn = 0.02;
constexpr size_t steps = 8000;

struct tracked_carrier {
    // `wander` is the variance that the phase gains in a chip.
    tracked_carrier(double wander, double variance, uint64_t seed)
        : tracker({1, true_turn + 5e-5}, 1e-3, {1024, interval}, steps)
    {
        gaussian_noise noise(seed);
        std::vector<double> truth{1}, smoothed;
        for (size_t step = 0; step < steps; ++step) {
            truth.push_back(truth.back() + interval * true_turn + noise.real(wander * interval));
            const double phase = tracker.ahead(interval).value;
            const auto gain = std::polar(1.0, truth.back() - phase) + noise.complex(2 * variance);
            const auto expected = tracker.step(interval, phase, gain, variance);
            mean_gain += (gain * std::conj(expected)).real() / steps;
        }
        tracker.hindsight(steps, smoothed);
        for (size_t step = 1; step <= steps; ++step)
            error += std::pow(smoothed[step] - truth[step], 2) / steps; // a cycle slip counts fully
    }

    carrier_tracker tracker;
    double error = 0;
    double mean_gain = 0;
};

double least_error(double wander, double variance)
{
    const double step = wander * interval;
    return step * variance / std::sqrt(step * step + 4 * step * variance);
}

} // namespace

class qa_carrier_tracker : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_carrier_tracker);
    CPPUNIT_TEST(it_finds_out_how_fast_the_phase_wanders);
    CPPUNIT_TEST(pilots_at_0_db_hold_a_steady_carrier);
    CPPUNIT_TEST(the_jitter_is_near_the_error_that_is_left);
    CPPUNIT_TEST_SUITE_END();

public:
    // The filter of the next speed would have 34 % more error.
    void it_finds_out_how_fast_the_phase_wanders()
    {
        for (const double wander : {4e-6, 2e-5, 1e-4, 5e-4, 2.5e-3}) {
            const tracked_carrier run(wander, 0.02, 1);
            CHECK_NEAR(1, run.error / least_error(wander, 0.02), 0.15);
            CHECK_NEAR(1, run.mean_gain, 0.01);
        }
    }

    void pilots_at_0_db_hold_a_steady_carrier()
    {
        for (uint64_t seed = 0; seed < 5; ++seed) {
            const tracked_carrier run(2e-5, 0.5, seed);
            CHECK(run.error < 1.5 * least_error(2e-5, 0.5));
            // The tracker lets the turn gain 2e-12 a chip, so its deviation is (2e-5 2e-12)^(1/4).
            CHECK_NEAR(true_turn, run.tracker.turn(), 3 * 8e-5);
        }
    }

    // It is a little more than the error at the pilots, since it holds between them too.
    void the_jitter_is_near_the_error_that_is_left()
    {
        for (const double wander : {2e-5, 5e-4}) {
            const tracked_carrier run(wander, 0.02, 2);
            CHECK_NEAR(1, run.tracker.jitter() / run.error, 0.3);
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_carrier_tracker);
