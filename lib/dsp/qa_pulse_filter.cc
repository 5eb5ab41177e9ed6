// SPDX-License-Identifier: GPL-3.0-or-later
// Against the closed form of the root-raised cosine, and Nyquist's criterion.
#include "dsp/pulse_filter.h"
#include "testing/noise.h"
#include "testing/suite.h"

#include <gnuradio/math.h>

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

// With an area of 1. The time is in chips, and must miss the removable singularities.
double root_raised_cosine(double time)
{
    constexpr double roll_off = 0.35;
    const double x = GR_M_PI * time;
    const double y = 4 * roll_off * time;
    return (std::sin(x * (1 - roll_off)) + y * std::cos(x * (1 + roll_off))) / (x * (1 - y * y));
}

} // namespace

class qa_pulse_filter : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_pulse_filter);
    CPPUNIT_TEST(an_impulse_gives_the_closed_form);
    CPPUNIT_TEST(two_in_a_row_give_the_chips_back);
    CPPUNIT_TEST(the_worst_inputs_reach_the_peak_gain);
    CPPUNIT_TEST(nothing_beyond_the_reach_counts);
    CPPUNIT_TEST_SUITE_END();

public:
    void an_impulse_gives_the_closed_form()
    {
        for (const double inputs_per_chip : {1.0, 2.0, 4.8, 128.0}) {
            const pulse_filter filter(inputs_per_chip);
            const size_t middle = 2 * filter.reach();
            std::vector<sample> inputs(2 * middle);
            inputs[middle] = {0, static_cast<float>(inputs_per_chip)};
            for (int step = -100; step < 100; ++step) {
                const double chips = (step + 0.5) * 0.0731;
                const sample output =
                    filter.at(inputs.data(), static_cast<double>(middle) + chips * inputs_per_chip);
                // Times are rounded to 1/256 chip, and the steepest slope is 1.7.
                CHECK_NEAR(root_raised_cosine(chips), output.imag(), 1.7 / 512 + 1e-3);
                CHECK(output.real() == 0);
            }
        }
    }

    void two_in_a_row_give_the_chips_back()
    {
        gaussian_noise random(1);
        std::vector<sample> chips(300);
        for (sample& chip : chips)
            chip = sample(random.complex(1));
        for (const double samples_per_chip : {2.0, 3.3, 8.0}) {
            const pulse_filter sender(1), receiver(samples_per_chip);
            std::vector<sample> samples(static_cast<size_t>(260 * samples_per_chip));
            for (size_t i = 0; i < samples.size(); ++i)
                samples[i] =
                    sender.at(chips.data(), 20.3 + static_cast<double>(i) / samples_per_chip);
            double error = 0;
            for (int chip = 50; chip < 250; ++chip)
                error += std::norm(receiver.at(samples.data(), (chip - 20.3) * samples_per_chip) -
                                   chips[chip]);
            CHECK(10 * std::log10(error / 200) < -45);
        }
    }

    void the_worst_inputs_reach_the_peak_gain()
    {
        const pulse_filter filter(1);
        float worst = 0;
        for (int step = 0; step < 256; ++step) {
            const double time = 16 + step / 256.0;
            std::vector<sample> inputs(32);
            for (size_t i = 0; i < inputs.size(); ++i)
                inputs[i] = root_raised_cosine(time - static_cast<double>(i) + 1e-9) > 0 ? 1 : -1;
            worst = std::max(worst, std::abs(filter.at(inputs.data(), time)));
        }
        CHECK_NEAR(worst, filter.peak_gain(), 1e-4);
    }

    void nothing_beyond_the_reach_counts()
    {
        for (const double inputs_per_chip : {1.0, 4.8}) {
            const pulse_filter filter(inputs_per_chip);
            const size_t middle = 2 * filter.reach();
            std::vector<sample> inputs(2 * middle, NAN);
            std::fill_n(&inputs[middle - filter.reach()], 2 * filter.reach() + 1, 1);
            for (const double fraction : {0.0, 0.5, 0.9999})
                CHECK_NEAR(1,
                           filter.at(inputs.data(), static_cast<double>(middle) + fraction).real(),
                           0.01);
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_pulse_filter);
