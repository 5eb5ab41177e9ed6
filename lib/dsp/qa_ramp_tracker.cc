// SPDX-License-Identifier: GPL-3.0-or-later
// Against the regression line, and the known errors of a random walk's filter and smoother.
#include "dsp/ramp_tracker.h"
#include "testing/noise.h"
#include "testing/suite.h"

#include <boost/math/statistics/linear_regression.hpp>

using namespace gr::shaping;
using namespace gr::shaping::testing;

class qa_ramp_tracker : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_ramp_tracker);
    CPPUNIT_TEST(without_wander_it_fits_the_regression_line);
    CPPUNIT_TEST(a_random_walk_is_followed_as_well_as_it_can_be);
    CPPUNIT_TEST(a_wandering_slope_gives_the_alpha_beta_filter);
    CPPUNIT_TEST_SUITE_END();

public:
    void without_wander_it_fits_the_regression_line()
    {
        gaussian_noise noise(1);
        ramp_tracker tracker({0, 0}, {1e6, 1e6}, {0, 0}, 30);
        std::vector<double> times, values, smoothed;
        for (int step = 0, time = 0; step < 50; ++step) {
            const int interval = 1 + step % 3;
            times.push_back(time += interval);
            values.push_back(7 - 0.3 * time + noise.real(0.25));
            tracker.advance(interval);
            tracker.correct(values.back() - tracker.now().value, 0.25);
        }
        const auto [start, slope] =
            boost::math::statistics::simple_ordinary_least_squares(times, values);
        CHECK_NEAR(slope, tracker.now().slope, 1e-6);
        tracker.hindsight(30, smoothed);
        CHECK(smoothed.size() == 31);
        for (size_t i = 0; i <= 30; ++i)
            CHECK_NEAR(start + slope * times[19 + i], smoothed[i], 1e-5);
    }

    // With steps of variance q, measured with variance r, the filter settles at the variance
    // (sqrt(q^2 + 4 q r) - q) / 2, and the smoother at q r / sqrt(q^2 + 4 q r).
    void a_random_walk_is_followed_as_well_as_it_can_be()
    {
        constexpr double q = 0.02, r = 0.5;
        constexpr size_t steps = 40000;
        gaussian_noise noise(2);
        ramp_tracker tracker({0, 0}, {1, 1e-12}, {q / 4, 0}, steps);
        std::vector<double> walk{0}, smoothed;
        double filter_error = 0, smoother_error = 0;
        for (size_t step = 0; step < steps; ++step) {
            walk.push_back(walk.back() + noise.real(q));
            tracker.advance(4);
            tracker.correct(walk.back() + noise.real(r) - tracker.now().value, r);
            filter_error += std::pow(tracker.now().value - walk.back(), 2) / steps;
        }
        tracker.hindsight(steps, smoothed);
        for (size_t step = 1; step <= steps; ++step)
            smoother_error += std::pow(smoothed[step] - walk[step], 2) / steps;
        const double root = std::sqrt(q * q + 4 * q * r);
        CHECK_NEAR((root - q) / 2, tracker.variance(), 1e-6);
        CHECK_NEAR(1, filter_error / ((root - q) / 2), 0.06);
        CHECK_NEAR(1, smoother_error / (q * r / root), 0.06);
    }

    // Where only the slope wanders, the gains settle at those of Kalata's alpha-beta filter, for
    // which alpha^2 / (2 - alpha) = beta and beta^2 / (1 - alpha) = q / r.
    void a_wandering_slope_gives_the_alpha_beta_filter()
    {
        constexpr double q = 0.01, r = 2;
        ramp_tracker tracker({0, 0}, {1, 1}, {0, q});
        for (int step = 0; step <= 500; ++step) {
            tracker.advance(1);
            tracker.correct(step == 500 ? 1 : 0, r);
        }
        const auto [alpha, beta] = tracker.now();
        CHECK_NEAR(beta, alpha * alpha / (2 - alpha), 1e-9);
        CHECK_NEAR(q / r, beta * beta / (1 - alpha), 1e-9);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_ramp_tracker);
