// SPDX-License-Identifier: GPL-3.0-or-later
// The link's protocol, over a channel that passes, loses and repeats whole words.
#include "mac/link_protocol.h"
#include "testing/suite.h"

#include <map>

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

using bytes = std::vector<uint8_t>;

constexpr double sample_rate = 2e6;

// A frame begins with its number, which also gives the rest.
bytes numbered_frame(uint32_t number)
{
    random_bits random(number);
    const size_t most = number % 16 == 0 ? 8192 : 1400;
    bytes frame(number % 64 == 0 ? most : 4 + random() % (most - 3));
    random.fill(frame.data(), frame.size());
    boost::endian::store_big_u32(frame.data(), number);
    return frame;
}

struct node {
    explicit node(const station_settings& given) : settings(given) { link.emplace(settings); }

    // What the old one held is lost without a count.
    void restart(uint64_t now)
    {
        settings.seed += 1000;
        link.emplace(settings);
        start = now;
        arriving.clear();
        offered_before = offered;
    }

    link_status status() const { return link->status(); }

    station_settings settings;
    std::optional<link_protocol> link;
    uint64_t start = 0, busy_until = 0, words = 0;
    std::multimap<uint64_t, received_packet> arriving;
    std::vector<size_t> listeners;
    bool is_reading = true;
    uint32_t wanted = 0, offered = 0, offered_before = 0;
    bytes next_frame = numbered_frame(0);
    std::vector<uint32_t> got;
    std::vector<double> call_times;
};

struct network {
    explicit network(uint64_t seed, std::vector<std::string> calls = {"", ""}, double queue_s = 0)
        : random(seed)
    {
        for (std::string& call : calls)
            nodes.emplace_back(station_settings{sample_rate,
                                                4,
                                                std::move(call),
                                                queue_s,
                                                seed == 0 ? 0 : 10 * seed + nodes.size(),
                                                {}});
        connect();
    }

    void connect(bool forth = true, bool back = true)
    {
        nodes[0].listeners.assign(forth ? 1 : 0, 1);
        nodes[1].listeners.assign(back ? 1 : 0, 0);
    }

    bool happens(double chance) { return static_cast<double>(random() % 1000000) < 1e6 * chance; }

    void send(node& from, const link_packet& packet)
    {
        const packet_header& header = packet.header;
        CHECK(header.symbols() <= packet_header::most_symbols &&
              header.word_bytes <= most_word_bytes(header.mode));
        CHECK(packet.bytes.size() == size_t{header.words} * header.word_bytes);
        if (!link_word::parse(packet.bytes.data(), header.word_bytes)->report->call.empty())
            from.call_times.push_back(static_cast<double>(now) / sample_rate);
        from.words += header.words;
        from.busy_until = now + 4 * header.chips();
        for (const size_t listener : from.listeners) {
            received_packet heard;
            heard.header = header;
            heard.bytes = packet.bytes;
            heard.full_scale_snr_db = snr_db + misreading_db;
            // One word in a thousand fails at the SNR that is needed, and one in two 0.4 dB lower.
            const double spare_db = snr_db - packet_needed_snr_db(header.mode, header.word_bytes);
            const double failing = 1 / (1 + std::pow(1000, 1 + spare_db / 0.4));
            for (size_t i = 0; i < header.words; ++i)
                heard.is_good.push_back(!happens(failing) && !happens(loss));
            const uint64_t time = from.busy_until + static_cast<uint64_t>(delay_s * sample_rate);
            if (!happens(loss))
                nodes[listener].arriving.emplace(time, heard);
            if (happens(repeats))
                nodes[listener].arriving.emplace(time + random() % 400000, heard);
        }
    }

    void work(node& one)
    {
        link_protocol& link = *one.link;
        link.advance_to(now - one.start);
        for (; !one.arriving.empty() && one.arriving.begin()->first <= now;
             one.arriving.erase(one.arriving.begin()))
            link.hear(one.arriving.begin()->second);
        while (one.offered < one.wanted && link.offer(one.next_frame.data(), one.next_frame.size()))
            one.next_frame = numbered_frame(++one.offered);
        while (const auto frame = one.is_reading ? link.take_frame() : std::nullopt) {
            const uint32_t number = boost::endian::load_big_u32(frame->data());
            CHECK(*frame == numbered_frame(number));
            CHECK(one.got.empty() || number > one.got.back());
            one.got.push_back(number);
        }
        if (now >= one.busy_until)
            if (const auto packet = link.next_packet())
                send(one, *packet);
    }

    void run(double seconds)
    {
        for (const uint64_t end = now + static_cast<uint64_t>(seconds * sample_rate); now < end;
             now += step)
            for (node& one : nodes)
                work(one);
    }

    void offer(uint32_t frames)
    {
        nodes[0].wanted += frames;
        nodes[1].wanted += frames;
    }

    void check_nothing_lost() const
    {
        for (size_t i = 0; i < 2; ++i) {
            CPPUNIT_ASSERT_EQUAL(size_t{nodes[i].wanted}, nodes[1 - i].got.size());
            CHECK(nodes[i].status().sending.frames == nodes[i].wanted);
            CHECK(nodes[i].status().sending.dropped == 0);
        }
    }

    random_bits random;
    std::deque<node> nodes;
    uint64_t now = 0, step = 2000;
    double snr_db = 20, misreading_db = 0, loss = 0, repeats = 0, delay_s = 0.01;
};

bytes from_hex(const std::string& text)
{
    bytes out;
    for (size_t i = 0; i < text.size(); i += 2)
        out.push_back(static_cast<uint8_t>(std::stoul(text.substr(i, 2), nullptr, 16)));
    return out;
}

} // namespace

class qa_link_protocol : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_link_protocol);
    CPPUNIT_TEST(version_1_is_as_specified);
    CPPUNIT_TEST(losses_and_repeats_lose_nothing);
    CPPUNIT_TEST(serial_numbers_wrap);
    CPPUNIT_TEST(outages_and_restarts_heal);
    CPPUNIT_TEST(it_drops_after_ten_seconds_and_not_before);
    CPPUNIT_TEST(a_restart_heals_in_two_seconds);
    CPPUNIT_TEST(it_is_not_its_own_peer);
    CPPUNIT_TEST(a_third_station_is_not_the_peer);
    CPPUNIT_TEST(the_call_goes_out_every_ten_minutes);
    CPPUNIT_TEST(the_rate_follows_the_snr);
    CPPUNIT_TEST(the_margin_corrects_a_wrong_snr);
    CPPUNIT_TEST(a_slow_reader_slows_the_sender);
    CPPUNIT_TEST(the_queue_is_limited_in_air_time);
    CPPUNIT_TEST(bad_frames_and_settings_are_refused);
    CPPUNIT_TEST_SUITE_END();

public:
    // The examples of docs/link-format.md. They never change.
    void version_1_is_as_specified()
    {
        const bytes first = from_hex("110102"
                                     "0a0b0c0d"
                                     "00000010"
                                     "12"
                                     "0304"
                                     "80000000000000000000000000000005"
                                     "0014"
                                     "00000100"
                                     "07"
                                     "ff6a"
                                     "024e30"
                                     "000400000020"
                                     "00026869");
        const auto word = link_word::parse(first.data(), first.size());
        CHECK(word && word->report && word->serial == 0x102 && word->tag == 0x0a0b0c2d);
        const link_report& report = *word->report;
        CHECK(report.from == 0x0a0b0c0d && report.to == 16 && report.call == "N0");
        CHECK(report.wants_answer && report.has_heard);
        CHECK(!report.is_calling && !report.is_stalled && !report.is_full);
        CHECK(report.latest == 0x304 && report.held == 20 && report.next_offset == 256);
        CHECK(report.taken.count() == 3 && report.taken[0] && report.taken[2] && report.taken[127]);
        CHECK(report.measurements == 7 && report.snr == -150);
        CHECK(word->pieces.size() == 1 && word->pieces[0].offset == 32);
        bytes again;
        word->write(first.size(), again);
        CHECK(again == first);

        const bytes second = from_hex("1001030a0b0c2d80030000000000012a0000");
        again.clear();
        link_word{0x103, 0x0a0b0c2d, {}, {{0, true, {0, 1, 42}}}}.write(second.size(), again);
        CHECK(again == second);
        direction_status counts;
        incoming_stream stream(counts);
        stream.add(link_word::parse(second.data(), second.size())->pieces.at(0));
        CHECK(stream.take_frame() == bytes{42});

        again[0] = 0x20;
        CHECK(!link_word::parse(again.data(), again.size()));
        CHECK(unwrapped(uint32_t{5}, 0xfffffff0) == 0x100000005);
        CHECK(unwrapped(uint16_t{0xffff}, 0x30002) == 0x2ffff);
    }

    void losses_and_repeats_lose_nothing()
    {
        for (uint64_t seed = 1; seed <= 20; ++seed) {
            network net(seed);
            net.loss = 0.05 * static_cast<double>(seed % 5);
            net.repeats = 0.1 * static_cast<double>(seed % 3);
            net.delay_s = std::array{0.0, 0.01, 0.3, 1.2}[seed % 4];
            for (int round = 0; round < 10; ++round) {
                net.snr_db = 6 + static_cast<double>(net.random() % 30);
                net.offer(net.random() % 60);
                net.run(0.7);
            }
            net.run(10 + 40 * net.delay_s);
            net.check_nothing_lost();
            if (net.loss == 0)
                CHECK_NEAR(2 * net.delay_s + 0.005, net.nodes[0].status().round_trip_s, 0.01);
        }
    }

    void serial_numbers_wrap()
    {
        network net(1);
        net.step = 50000;
        while (net.nodes[0].words < 65300)
            net.run(1);
        net.step = 2000;
        net.loss = 0.1;
        net.offer(800);
        net.run(12);
        CHECK(net.nodes[0].words > 66000);
        net.check_nothing_lost();
    }

    void outages_and_restarts_heal()
    {
        for (uint64_t seed = 1; seed <= 30; ++seed) {
            network net(seed, {"A", seed % 2 == 0 ? "A" : "B"});
            net.repeats = 0.05;
            net.delay_s = std::array{0.0, 0.01, 1.0}[seed % 3];
            for (int round = 0; round < 12; ++round) {
                net.loss = net.happens(0.5) ? 0.2 : 0;
                net.connect(net.happens(0.7), net.happens(0.7));
                if (net.happens(0.3))
                    net.nodes[net.random() % 2].restart(net.now);
                net.offer(net.random() % 40);
                net.run(std::array{0.03, 0.3, 1.5, 4.0, 11.0}[net.random() % 5]);
            }
            net.connect();
            net.loss = 0;
            net.run(25);
            const std::array before{net.nodes[0].got.size(), net.nodes[1].got.size()};
            net.offer(20);
            net.run(5);
            for (size_t i = 0; i < 2; ++i) {
                const node &from = net.nodes[i], &to = net.nodes[1 - i];
                CHECK(to.got.size() == before[1 - i] + 20);
                const direction_status sending = from.status().sending;
                CHECK(sending.frames + sending.dropped == from.wanted - from.offered_before);
                const auto first =
                    std::lower_bound(to.got.begin(), to.got.end(), from.offered_before);
                CHECK(static_cast<uint64_t>(to.got.end() - first) >= sending.frames);
            }
        }
    }

    void it_drops_after_ten_seconds_and_not_before()
    {
        network net(1);
        net.offer(1000);
        net.run(1);
        net.connect(false, false);
        net.run(9.5);
        CHECK(net.nodes[0].offered < 1000 && !net.nodes[0].status().connected);
        net.connect();
        net.run(8);
        net.check_nothing_lost();

        net.connect(true, false);
        net.offer(1000);
        net.run(10.3);
        CHECK(net.nodes[0].status().sending.dropped == 1000);
        CHECK(net.nodes[0].status().queued_bytes == 0);
        net.connect();
        net.run(2);
        CHECK(net.nodes[0].status().connected && net.nodes[1].status().connected);
    }

    void a_restart_heals_in_two_seconds()
    {
        network net(0, {"N0CALL", "N0CALL"}); // the same command at both ends, without a seed
        net.run(1);
        net.nodes[1].restart(net.now);
        net.run(0.5);
        net.offer(10);
        net.run(1.5);
        net.check_nothing_lost();
    }

    void it_is_not_its_own_peer()
    {
        network net(1);
        net.nodes[0].listeners = {0};
        net.nodes[1].listeners = {1};
        net.offer(50);
        net.run(3);
        CHECK(!net.nodes[0].status().connected && net.nodes[0].got.empty());
        CHECK(net.nodes[0].status().foreign_packets > 10);
        net.nodes[0].listeners = net.nodes[1].listeners = {0, 1};
        net.nodes[1].wanted += 7;
        net.run(2);
        net.check_nothing_lost();
    }

    void a_third_station_is_not_the_peer()
    {
        for (const char* call : {"B", "C"}) {
            network net(1, {"A", "B", call});
            net.run(1);
            net.nodes[0].listeners = {1, 2};
            net.nodes[2].listeners = {0, 1};
            net.nodes[2].wanted = 500;
            net.offer(300);
            net.run(1);
            net.nodes[1].listeners = {};
            net.run(call[0] == 'B' ? 0.8 : 8);
            net.nodes[1].listeners = {0, 2};
            net.run(4);
            net.check_nothing_lost();
            CHECK(net.nodes[2].got.empty() && !net.nodes[2].status().connected);
            CHECK(net.nodes[0].status().peer_call == "B");
        }
    }

    void the_call_goes_out_every_ten_minutes()
    {
        network net(1, {"N0CALL", ""});
        net.run(1250);
        const std::vector<double>& times = net.nodes[0].call_times;
        CHECK(times.front() == 0 && times.back() > 650 && times.size() < 20);
        for (size_t i = 1; i < times.size(); ++i)
            CHECK(times[i] - times[i - 1] <= 600);
        CHECK(net.nodes[1].status().peer_call == "N0CALL");
    }

    void the_rate_follows_the_snr()
    {
        network net(1);
        net.offer(100000);
        for (const double snr_db : {25, 14, 25, 30, 19, 8}) {
            net.snr_db = snr_db;
            net.run(0.3);
            const size_t before = net.nodes[1].got.size();
            net.run(0.2);
            CHECK(net.nodes[1].got.size() > before);
            net.run(1.5);
            const direction_status sending = net.nodes[0].status().sending;
            CHECK_NEAR(snr_db, sending.snr_db, 0.01);
            CHECK_NEAR(snr_db, packet_needed_snr_db(sending.mode, 1052), 0.7);
            double mean_bps = 0; // one second's depends on where a loss holds frames up
            for (int second = 0; second < 4; ++second, net.run(1))
                mean_bps += net.nodes[0].status().sending.goodput_bps / 4;
            CHECK_NEAR(0.9, mean_bps / (sending.rate * sample_rate / 4), 0.1);
        }
    }

    void the_margin_corrects_a_wrong_snr()
    {
        network net(1);
        net.misreading_db = 3;
        net.offer(100000);
        net.run(8);
        CHECK_NEAR(net.snr_db, packet_needed_snr_db(net.nodes[0].status().sending.mode, 1052), 0.7);
        CHECK(net.nodes[0].status().sending.goodput_bps > 1e6);
    }

    void a_slow_reader_slows_the_sender()
    {
        network net(1);
        net.nodes[1].is_reading = false;
        net.nodes[0].wanted = 2500;
        net.run(25);
        CHECK(net.nodes[1].status().receiving.bytes < 1200000 && net.nodes[0].offered < 2500);
        net.nodes[1].is_reading = true;
        net.run(10);
        net.check_nothing_lost();
    }

    void the_queue_is_limited_in_air_time()
    {
        for (const double snr_db : {10, 30}) {
            network net(1, {"", ""}, 0.25);
            net.snr_db = snr_db;
            net.offer(100000);
            net.run(2);
            for (int i = 0; i < 20; ++i, net.run(0.013)) {
                const link_status status = net.nodes[0].status();
                const double air_s = 8 * static_cast<double>(status.queued_bytes) /
                                     (status.sending.rate * sample_rate / 4);
                CHECK(air_s < 0.25 && air_s > 0.05);
            }
        }
    }

    void bad_frames_and_settings_are_refused()
    {
        link_protocol link({});
        const bytes frame(8193);
        CHECK(link.offer(frame.data(), 8193) && link.offer(frame.data(), 0));
        CHECK(link.status().sending.dropped == 2 && link.status().queued_bytes == 0);
        const std::pair<station_settings, const char*> cases[] = {
            {{NAN, 4, "", 0, 0, {}}, "sample_rate"},
            {{2e6, 0, "", 0, 0, {}}, "samples_per_chip"},
            {{2e6, 4, "a\n", 0, 0, {}}, "call"},
            {{2e6, 4, std::string(33, 'a'), 0, 0, {}}, "call"},
            {{2e6, 4, "", -1, 0, {}}, "queue_s"},
            {{2e6, 4, "", 0, 0, {141}}, "modes"}};
        for (const auto& refused : cases)
            check_refused([&] { const link_protocol tried(refused.first); }, refused.second);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_link_protocol);
