// SPDX-License-Identifier: GPL-3.0-or-later
// The input is a row of events for one end of a link: words that have passed their CRC, frames to
// send, and time. It may address its words to that end, so that they get into a session.
#include "target.h"

#include "mac/link_protocol.h"

using namespace gr::shaping;

namespace {

constexpr uint32_t peer = 7;

void check_parser(const std::vector<uint8_t>& bytes)
{
    const auto word = link_word::parse(bytes.data(), bytes.size());
    if (!word)
        return;
    ensure(word->size() <= bytes.size(), "a word holds more than its bytes");
    std::vector<uint8_t> once, twice;
    word->write(bytes.size(), once);
    const auto again = link_word::parse(once.data(), once.size());
    ensure(again.has_value(), "a word that was written cannot be read");
    again->write(bytes.size(), twice);
    ensure(once == twice, "a word changes on its way");
}

received_packet packet_from(choices& input, bool is_addressed, uint32_t own)
{
    received_packet packet;
    packet.header.kind = packet_header::link;
    packet.bytes.resize(1 + input.take());
    packet.header.word_bytes = static_cast<uint16_t>(packet.bytes.size());
    for (uint8_t& byte : packet.bytes)
        byte = static_cast<uint8_t>(input.take());
    if (is_addressed && packet.bytes.size() >= 11) {
        const bool has_report = packet.bytes[0] % 2 == 1;
        boost::endian::store_big_u32(&packet.bytes[3],
                                     has_report ? peer : link_word::tag_of(peer, own));
        if (has_report)
            boost::endian::store_big_u32(&packet.bytes[7], own);
    }
    packet.is_good = {true};
    packet.full_scale_snr_db = std::array<double, 4>{20, NAN, INFINITY, -1e30}[input.take() % 4];
    return packet;
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    link_protocol link({2e6, 4, "N0CALL", 0, 1, {}});
    choices input(data, size);
    uint64_t now = 0, offered = 0;
    uint32_t own = 0;
    do {
        link.advance_to(now);
        if (const auto packet = link.next_packet()) {
            const packet_header& header = packet->header;
            packet_header with_level = header;
            with_level.peak_limit = 50;
            ensure(with_level.problem().empty() &&
                       packet->bytes.size() == size_t{header.words} * header.word_bytes,
                   "the modem cannot send a packet");
            own = link_word::parse(packet->bytes.data(), header.word_bytes)->report->from;
        }
        const uint64_t event = input.take() % 4;
        if (event < 2) {
            const received_packet packet = packet_from(input, event == 0, own);
            check_parser(packet.bytes);
            link.hear(packet);
        } else if (event == 2) {
            const std::vector<uint8_t> frame(input.take(2) % 8200);
            offered += link.offer(frame.data(), frame.size()) ? 1 : 0;
        } else {
            now += input.take(2) * 500;
        }
        while (const auto frame = link.take_frame())
            ensure(!frame->empty() && frame->size() <= link_stream::most_frame_bytes,
                   "a frame has a size that none may have");
    } while (input.left());
    link.advance_to(now + 20200000);
    const direction_status sending = link.status().sending;
    ensure(sending.frames + sending.dropped == offered, "a frame is neither sent nor dropped");
    return 0;
}
