// SPDX-License-Identifier: GPL-3.0-or-later
// Stations with their modems, across a simulated radio channel.
#include "testing/suite.h"
#include "testing/two_stations.h"

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

air_model rough_air()
{
    air_model model;
    model.snr_db = 20;
    model.frequency_offset_hz = 20e3;
    model.clock_offset_ppm = -40;
    return model;
}

} // namespace

class qa_station : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_station);
    CPPUNIT_TEST(frames_cross_both_ways);
    CPPUNIT_TEST(cuts_make_no_difference);
    CPPUNIT_TEST_SUITE_END();

public:
    void frames_cross_both_ways()
    {
        station_settings settings;
        settings.call = "N0CALL";
        two_stations link(settings, rough_air(), 0.01, 1);
        link.run(0.6, 2);
        for (size_t i = 0; i < 2; ++i) {
            const link_status status = link[i].link.status();
            CHECK(status.connected && status.peer_call == "N0CALL");
            CHECK(link[i].delivered_bytes > 40000 && link[i].wrong_frames == 0);
            CHECK_NEAR(20, status.sending.snr_db, 1.5);
            CHECK_NEAR(20, status.receiving.snr_db, 1.5);
        }
    }

    void cuts_make_no_difference()
    {
        two_stations whole({}, rough_air(), 0.002, 2);
        const std::vector<uint8_t> frame(8192, 7);
        std::vector<sample> heard, sent;
        whole[1].link.offer(frame.data(), frame.size());
        whole[0].link.offer(frame.data(), frame.size());
        while (whole.now_s() < 0.25)
            whole.pass([&](size_t i, const sample* in, sample* out) {
                whole[i].link.exchange(in, out, two_stations::step);
                if (i == 0) {
                    heard.insert(heard.end(), in, in + two_stations::step);
                    sent.insert(sent.end(), out, out + two_stations::step);
                }
            });
        CHECK(whole[1].link.take_frame() == frame);

        station_settings settings;
        settings.seed = 5; // that of the first end
        station cut(settings);
        cut.offer(frame.data(), frame.size());
        random_bits random(1);
        for (size_t done = 0, count = 0; done < heard.size(); done += count) {
            count = std::min<size_t>(heard.size() - done, random() % (1U << random() % 16));
            cut.exchange(&heard[done], &heard[done], count);
        }
        CHECK(heard == sent && cut.take_frame() == frame);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_station);
