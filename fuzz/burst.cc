// SPDX-License-Identifier: GPL-3.0-or-later
// The input is a burst header, which gets a valid CRC. A receiver that accepts it must be able to
// run its detector on what it announces.
#include "target.h"

#include "common/crc.h"
#include "modem/burst/burst_header.h"
#include "modem/duration/duration_detector.h"

using namespace gr::shaping;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    static const modem_settings settings(chain_format::make(), {1, 5}, 4);
    static const burst_header own = burst_header::of(settings);
    choices input(data, size);
    auto bytes = own.bytes(); // zeros leave it as the receiver expects it
    for (uint8_t& byte : bytes)
        byte ^= input.take();
    if (const auto by_chance = burst_header::parse(bytes.data()))
        ensure(by_chance->bytes() == bytes, "a damaged header is accepted");

    constexpr size_t checked = burst_header::size - 4;
    boost::endian::store_big_u32(&bytes[checked], checksum(bytes.data(), checked));
    const auto header = burst_header::parse(bytes.data());
    ensure(header && header->bytes() == bytes, "a header does not survive parsing");
    if (!header->problem_for(own, *settings.format).empty())
        return 0;
    ensure(std::equal(bytes.begin(), bytes.begin() + 16, own.bytes().begin()),
           "other settings are accepted");
    ensure(waveform::body_segments(header->durations, header->symbols, header->ones) < 1U << 23,
           "the burst is longer than any chain");

    duration_detector detector(settings, header->symbols);
    std::vector<float> llrs;
    while (input.left()) {
        const sample chip(static_cast<int8_t>(input.take()), static_cast<int8_t>(input.take()));
        const std::vector<sample> chips(input.take(), chip);
        detector.push(chips.data(), chips.size(), llrs);
    }
    detector.finish(llrs);
    ensure(llrs.size() <= header->symbols, "more soft bits than symbols");
    return 0;
}
