// SPDX-License-Identifier: GPL-3.0-or-later
// Packets through a simulated radio channel.
#include "modem/burst_receiver.h"
#include "modem/packet/packet_writer.h"
#include "sim/air_channel.h"
#include "testing/frames.h"
#include "testing/suite.h"

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

struct sent_packet {
    packet_header header;
    bytes payload;
};

// Back to back. The noise is that of a full-scale SNR.
std::vector<received_packet> through(const air_model& model,
                                     const std::vector<sent_packet>& packets,
                                     double samples_per_chip = 4, size_t cut = 5000)
{
    packet_writer writer(samples_per_chip);
    air_channel channel(model, 1, 1);
    std::vector<sample> heard;
    for (const auto& [header, payload] : packets) {
        const std::vector<sample> samples = writer.samples_of(header, payload.data());
        channel.pass(samples.data(), samples.size(), heard);
    }
    channel.flush(heard);
    burst_receiver receiver({chain_format::make(), {1, 5}, samples_per_chip});
    std::vector<received_packet> found;
    for (size_t first = 0; first < heard.size(); first += cut) { // and no finish()
        receiver.push(&heard[first], std::min(cut, heard.size() - first));
        while (const auto news = receiver.next())
            if (news->packet)
                found.push_back(*news->packet);
    }
    return found;
}

air_model white_noise(double snr_db, double samples_per_chip)
{
    air_model model;
    model.samples_per_chip = samples_per_chip;
    model.snr_db = snr_db;
    return model;
}

sent_packet packet_of(size_t mode, size_t words, size_t word_bytes)
{
    return {{packet_header::link, static_cast<uint8_t>(mode), static_cast<uint8_t>(words),
             static_cast<uint16_t>(word_bytes)},
            random_bytes(words * word_bytes, mode + word_bytes)};
}

} // namespace

class qa_packets : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_packets);
    CPPUNIT_TEST(every_mode_arrives_without_waiting_for_more);
    CPPUNIT_TEST(they_bear_offsets_and_an_echo);
    CPPUNIT_TEST(headers_that_no_sender_makes_are_refused);
    CPPUNIT_TEST_SUITE_END();

public:
    void every_mode_arrives_without_waiting_for_more()
    {
        random_bits random(1);
        std::vector<sent_packet> packets;
        for (size_t mode = 0; mode < packet_modes; ++mode)
            packets.push_back(packet_of(mode, 1 + random() % 3,
                                        1 + random() % (most_word_bytes(mode) >> random() % 6)));
        packets.push_back(packet_of(140, 1, 1));
        for (const double samples_per_chip : {2.0, 4.3}) {
            const auto found = through(white_noise(50, samples_per_chip), packets, samples_per_chip,
                                       samples_per_chip > 2 ? 100000 : 77);
            CPPUNIT_ASSERT_EQUAL(packets.size(), found.size());
            for (size_t i = 0; i < found.size(); ++i)
                CPPUNIT_ASSERT_MESSAGE(std::to_string(i), found[i].bytes == packets[i].payload);
        }
    }

    void they_bear_offsets_and_an_echo()
    {
        for (const size_t mode : {9, 12, 30, 55, 90, 125}) {
            const std::vector<sent_packet> packets(40, packet_of(mode, 2, 300));
            const double snr_db = packet_needed_snr_db(mode, 300) + 2;
            air_model model = white_noise(snr_db, 4);
            model.frequency_offset_hz = mode % 4 < 2 ? 140e3 : -25e3;
            model.clock_offset_ppm = 100;
            model.echo_db = -10;
            const auto found = through(model, packets);
            size_t good = 0;
            double mean_db = 0;
            for (const received_packet& packet : found) {
                good += packet.bytes == packets[0].payload ? 1 : 0;
                mean_db += packet.full_scale_snr_db / static_cast<double>(found.size());
            }
            CHECK(good == packets.size());
            CHECK_NEAR(snr_db - 1.3, mean_db,
                       1.3); // the echo and the sender's distortion cost some
        }
    }

    void headers_that_no_sender_makes_are_refused()
    {
        packet_writer writer(4);
        for (const auto& [packet, naming] : {std::pair{packet_of(141, 1, 9), "mode 141"},
                                             {packet_of(0, 1, 475), "length"},
                                             {packet_of(0, 5, 474), "length"},
                                             {packet_of(9, 0, 9), "length"}}) {
            sent_packet tried = packet;
            check_refused([&] { writer.samples_of(tried.header, tried.payload.data()); }, naming);
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_packets);
