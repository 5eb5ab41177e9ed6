// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/matcher.h>

#include "testing/frames.h"
#include "testing/suite.h"
#include "theory/capacity.h"
#include "theory/gains.h"

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

gains paper_gains(double epsilon, int block_length, double code_rate)
{
    const auto channel = channel_model::binary_symmetric(epsilon);
    return bootstrap_gains(channel->matrix(),
                           ghc_matcher::make(channel->p_one(), block_length)->source(), code_rate,
                           channel->capacity());
}

} // namespace

class qa_theory : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_theory);
    CPPUNIT_TEST(capacity_and_gains_of_the_papers_channel);
    CPPUNIT_TEST(shaping_gain_by_block_length);
    CPPUNIT_TEST(operating_points);
    CPPUNIT_TEST(capacity_agrees_with_a_grid_search);
    CPPUNIT_TEST(bad_channels_are_named);
    CPPUNIT_TEST_SUITE_END();

public:
    void capacity_and_gains_of_the_papers_channel()
    {
        const double rows[][5] = {{0, 0.405685, 0.245122, 0.8217, 0.99064},
                                  {0.005, 0.384905, 0.251406, 0.8267, 0.99188},
                                  {0.0285, 0.323516, 0.265265, 0.8379, 0.99419},
                                  {0.037, 0.306001, 0.268607, 0.8406, 0.99461},
                                  {0.0575, 0.269009, 0.275087, 0.8458, 0.99524}};
        for (const auto& [epsilon, capacity, p_one, uniform, shaped] : rows) {
            const auto channel = channel_model::binary_symmetric(epsilon);
            CHECK_NEAR(capacity, channel->capacity(), 5e-7);
            CHECK_NEAR(p_one, channel->p_one(), 5e-7);
            CHECK_NEAR(uniform,
                       uniform_gains(channel->matrix(), 0.75, channel->capacity()).shaping_gain,
                       5e-5);
            CHECK_NEAR(shaped, paper_gains(epsilon, 4, 0.75).shaping_gain, 5e-6);
        }
    }

    void shaping_gain_by_block_length()
    {
        const std::pair<int, double> rows[] = {{1, 0.84577}, {2, 0.97009},  {3, 0.97474},
                                               {8, 0.99707}, {12, 0.99927}, {16, 0.99950}};
        for (const auto& [length, gain] : rows)
            CHECK_NEAR(gain, paper_gains(0.0575, length, 0.75).shaping_gain, 5e-6);
    }

    void operating_points()
    {
        const double rows[][4] = {{0.75, 0.0575, 0.8997, 0.24088},
                                  {0.8, 0.037, 0.9237, 0.28113},
                                  {5. / 6, 0.026, 0.9335, 0.30528}};
        for (const auto& [code_rate, epsilon, coding_gain, rate] : rows) {
            CHECK_NEAR(coding_gain, paper_gains(epsilon, 4, code_rate).coding_gain, 5e-5);
            CHECK_NEAR(rate, paper_gains(epsilon, 4, code_rate).rate, 5e-6);
        }
        CHECK_NEAR(0.34151, paper_gains(0.0105, 4, 8. / 9).rate, 5e-6);
        const auto channel = channel_model::binary_symmetric(0.028);
        const gains uniform = uniform_gains(channel->matrix(), 0.75, channel->capacity());
        CHECK_NEAR(0.9194, uniform.coding_gain, 5e-5);
        CHECK_NEAR(0.25, uniform.rate, 1e-12);
    }

    void capacity_agrees_with_a_grid_search()
    {
        for (const double epsilon : {0., 0.2, 0.499}) {
            for (const double w1 : {0.01, 1., 1000.}) {
                double best = 0;
                for (int step = 1; step < 100000; ++step) {
                    const double p = step * 1e-5;
                    const double y = p * (1 - epsilon) + (1 - p) * epsilon;
                    best = std::max(best, (entropy({y, 1 - y}) - entropy({epsilon, 1 - epsilon})) /
                                              (1 - p + p * w1));
                }
                CHECK_NEAR(1, channel_model::binary_symmetric(epsilon, {1, w1})->capacity() / best,
                           1e-6);
            }
        }
    }

    void bad_channels_are_named()
    {
        check_refused([] { channel_model::binary_symmetric(NAN); }, "epsilon");
        check_refused([] { channel_model::binary_symmetric(0.1, {1, 0}); }, "duration");
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_theory);
