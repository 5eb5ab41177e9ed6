// SPDX-License-Identifier: GPL-3.0-or-later
// The input scripts a stream of chains, damage, and ur-blocks with valid CRCs around forged
// headers. Reports must stay in order, and whatever is delivered must be what was sent.
#include "target.h"

#include "common/bits.h"
#include "framing/chain_layout.h"
#include "framing/marker.h"
#include "testing/link.h"
#include "testing/matrices.h"

using namespace gr::shaping;
using testing::bytes;

namespace {

constexpr uint8_t payload_byte = 0x5a;

bytes forged_ur_block(const chain_layout& layout, choices& script)
{
    bytes body(layout.ur_words() * layout.ur.body_bytes(), payload_byte), symbols, data;
    for (size_t i = 0; i < chain_header::size_of(body[0]); ++i)
        body[i] = script.take();
    append_unpacked(marker().data(), marker_symbols, symbols);
    const ldpc_code& code = *layout.ur.code();
    for (size_t word = 0; word < layout.ur_words(); ++word) {
        data.clear();
        append_unpacked(layout.ur.seal(&body[word * layout.ur.body_bytes()], word).data(), code.k(),
                        data);
        symbols.resize(symbols.size() + code.n());
        code.encode(data.data(), &symbols[symbols.size() - code.n()]);
    }
    return symbols;
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    static const auto code = testing::array_code(23, 3, 17); // short, so that runs are quick
    static const chain_format::sptr formats[] = {
        chain_format::make(code, nullptr, "bootstrap", 4, code),
        chain_format::make(code, nullptr, "sparse-dense", 4),
        chain_format::make(code, nullptr, "uniform", 4)};
    choices script(data, std::min<size_t>(size, 200));
    const auto& format = formats[script.take() % std::size(formats)];

    chain_sender sender(format);
    const bytes payload(format->chain_bytes(), payload_byte);
    std::vector<float> llrs;
    const auto send = [&](const bytes& symbols) {
        for (const uint8_t symbol : symbols)
            llrs.push_back(symbol != 0 ? 4 : -4);
    };
    while (script.left()) {
        const uint64_t action = script.take() % 5;
        if (action == 0) {
            const size_t length = script.take() % (payload.size() + 1);
            send(testing::symbols_of(sender.send(payload.data(), length, script.take())));
        } else if (action == 1) {
            send(forged_ur_block(format->layout(), script));
        } else {
            const auto first = llrs.begin() + script.take(2) % (llrs.size() + 1);
            const size_t count = script.take(2) % 4000;
            const auto last = first + std::min<size_t>(count, llrs.end() - first);
            const float value = std::array{0.F, 3.F, NAN, INFINITY, -1e38F}[script.take() % 5];
            if (action == 2)
                llrs.erase(first, last);
            else if (action == 3)
                std::fill(first, last, value);
            else
                llrs.insert(first, count, value);
        }
    }

    uint64_t offset = 0;
    stream_receiver receiver(format, 3, [&](const block_report& report) {
        if (report.what != block_report::kind::bytes)
            return;
        ensure(report.offset == offset && report.length >= block_report::unknown, "out of order");
        ensure(!__builtin_add_overflow(offset, std::max<int64_t>(report.length, 0), &offset) &&
                   offset <= INT64_MAX,
               "the offset overflows");
        for (int64_t i = 0; report.data != nullptr && i < report.length; ++i)
            ensure(report.data[i] == payload_byte, "a wrong byte is delivered");
    });
    for (size_t i = 0; i < llrs.size();)
        i += receiver.push(channel_llrs{&llrs[i]}, std::min(1 + size * 7, llrs.size() - i));
    receiver.finish();
    return 0;
}
