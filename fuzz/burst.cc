// SPDX-License-Identifier: GPL-3.0-or-later
// The input is a burst header, which gets a valid CRC, and then chips. A receiver that accepts the
// header must be able to run its detector and its deframer on what it announces.
#include "target.h"

#include <gnuradio/shaping/qam_format.h>

#include "common/crc.h"
#include "framing/chain_priors.h"
#include "modem/burst/burst_header.h"
#include "modem/duration/duration_detector.h"
#include "streams/stream_receiver.h"

using namespace gr::shaping;

namespace {

// Zeros leave a header that is fine.
burst_header header_from(choices& input)
{
    static const header_writer writers[] = {
        header_writer(
            {chain_format::make(nullptr, nullptr, "bootstrap", 32, nullptr, 1), {1, 5}, 4}),
        header_writer({chain_format::make(), {1, 5}, 4}),
        header_writer({qam_format::make("qam64", 3.7), {1, 5}, 4})};
    const size_t kind = input.take() % 3;
    burst_header header = writers[kind].header(3000, 900, kind < 2 ? 28 : 13);
    for (uint8_t& byte : header)
        byte ^= input.take();
    constexpr size_t checked = burst_header_size - 4;
    boost::endian::store_big_u32(&header[checked], checksum(header.data(), checked));
    return header;
}

std::vector<float> detected(const burst_contents& burst, choices& input)
{
    duration_detector detector(burst.durations, burst.symbols, burst.format->matcher()->p_one(),
                               chain_priors(*burst.format, burst.version, burst.symbols));
    std::vector<float> llrs;
    while (input.left()) {
        const sample chip(static_cast<int8_t>(input.take()), static_cast<int8_t>(input.take()));
        const std::vector<sample> chips(input.take(), chip);
        detector.push(chips.data(), chips.size(), llrs);
    }
    detector.finish(llrs);
    ensure(llrs.size() <= burst.symbols, "more soft bits than symbols");
    return llrs;
}

std::vector<sample> values_from(choices& input)
{
    std::vector<sample> values;
    while (input.left()) {
        const float value = std::array{0.F, 1.F, -0.3F, NAN, INFINITY, -1e38F}[input.take() % 6];
        values.insert(values.end(), input.take() / 2, {value, value});
    }
    return values;
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    static header_reader reader({chain_format::make(), {1, 5}, 4});
    reader.note_chips(INFINITY);
    choices input(data, size);
    burst_contents burst;
    try {
        burst = reader.read(header_from(input));
    } catch (const std::invalid_argument&) {
        return 0;
    }
    observation_buffer heard;
    if (std::dynamic_pointer_cast<qam_format>(burst.format))
        heard.values = values_from(input);
    else
        heard.llrs = detected(burst, input);
    stream_receiver receiver(burst.format, 2, [](const block_report& report) {
        ensure(!report.decoding.success, "bytes come from nowhere");
    });
    receiver.push_all(heard.view(), heard.size());
    receiver.finish();
    return 0;
}
