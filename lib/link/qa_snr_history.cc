// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/snr_history.h"
#include "testing/noise.h"
#include "testing/suite.h"

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

void add(snr_history& history, double snr_db, size_t segments)
{
    for (size_t i = 0; i < segments; ++i)
        history.add(std::pow(10, snr_db / 10));
}

} // namespace

class qa_snr_history : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_snr_history);
    CPPUNIT_TEST(it_needs_one_usable_value);
    CPPUNIT_TEST(scattered_readings_are_no_fade);
    CPPUNIT_TEST(a_fade_counts_until_it_is_long_past);
    CPPUNIT_TEST_SUITE_END();

public:
    void it_needs_one_usable_value()
    {
        snr_history history;
        history.add(NAN);
        history.add(INFINITY);
        CHECK(!history.dependable_snr_db());
        history.add(100);
        CHECK_NEAR(20, *history.dependable_snr_db(), 1e-9);
    }

    void scattered_readings_are_no_fade()
    {
        gaussian_noise random(1);
        snr_history history;
        for (size_t i = 0; i < 20000; ++i)
            history.add(10 * (1 + random.real(0.04)));
        CHECK_NEAR(9.9, *history.dependable_snr_db(), 0.1);
    }

    void a_fade_counts_until_it_is_long_past()
    {
        snr_history history;
        add(history, 20, 5000);
        add(history, 14, 100);
        add(history, 20, 5000);
        CHECK(*history.dependable_snr_db() <= 14 && *history.dependable_snr_db() > 11);
        add(history, 20, 30000);
        CHECK_NEAR(20, *history.dependable_snr_db(), 1e-6);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_snr_history);
