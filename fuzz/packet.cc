// SPDX-License-Identifier: GPL-3.0-or-later
// The input is packets: a header, which gets a valid CRC, and the start of its words. Those that a
// receiver accepts go to the streams, and short ones also through the modem, with damage.
#include "target.h"

#include "modem/burst_receiver.h"
#include "modem/chain_packets.h"
#include "modem/packet/packet_writer.h"
#include "streams/stream_assembler.h"

using namespace gr::shaping;

namespace {

constexpr size_t most_modem_symbols = 2000; // keeps a run short

// Zeros leave a packet that is fine.
std::optional<received_packet> packet_from(choices& input)
{
    packet_header header{packet_header::chain, 40, 2, 70, 40};
    header.kind ^= input.take();
    header.mode ^= input.take();
    header.words ^= input.take();
    header.word_bytes ^= input.take(2);
    header.peak_limit ^= input.take();
    ensure(packet_header::parse(header.bytes().data()).has_value(), "a header fails its own CRC");
    if (!header.problem().empty())
        return {};
    chain_header chain;
    chain.length = std::max(header.words * header.word_bytes, 40) - 40;
    received_packet packet;
    packet.header = header;
    packet.bytes = chain.bytes();
    for (uint8_t& byte : packet.bytes)
        byte ^= input.take();
    packet.bytes.resize(size_t{header.words} * header.word_bytes);
    const uint64_t lost = input.take();
    for (size_t word = 0; word < header.words; ++word)
        packet.is_good.push_back((lost >> word % 8 & 1) == 0);
    return packet;
}

void through_modem(const received_packet& sent, choices& input)
{
    static packet_writer writer(2);
    static const chain_format::sptr format = chain_format::make();
    std::vector<sample> samples = writer.samples_of(sent.header, sent.bytes.data());
    const size_t first = input.take(2) % samples.size();
    const size_t count = std::min<size_t>(input.take(2), samples.size() - first);
    const float value = std::array{0.F, 1.F, NAN, INFINITY, -1e38F}[input.take() % 5];
    std::fill_n(samples.begin() + first, count, sample(value, value));
    samples.resize(samples.size() - input.take(2) % samples.size());
    burst_receiver receiver({format, {1, 5}, 2});
    receiver.push(samples.data(), samples.size());
    receiver.finish();
    while (const auto news = receiver.next()) {
        if (!news->packet)
            continue;
        const received_packet& heard = *news->packet;
        ensure(heard.header.bytes() == sent.header.bytes(), "a header comes from nowhere");
        for (size_t i = 0; i < sent.bytes.size(); ++i)
            ensure(!heard.is_good[i / sent.header.word_bytes] || heard.bytes[i] == sent.bytes[i],
                   "a wrong word passes as good");
    }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    if (const auto packet = unflattened({data, data + size}))
        ensure(flattened(*packet).size() == size, "a tag changes its size");
    stream_assembler streams([](const block_report& report) {
        if (report.data != nullptr)
            ensure(std::vector(report.data, report.data + report.length).size() < 1 << 26,
                   "bytes come from nowhere");
    });
    for (choices input(data, size); input.left();) {
        const std::optional<received_packet> packet = packet_from(input);
        if (!packet)
            continue;
        open_packet(unflattened(flattened(*packet)).value(), streams);
        if (input.take() == 1 && packet->header.symbols() <= most_modem_symbols)
            through_modem(*packet, input);
    }
    streams.finish();
    return 0;
}
