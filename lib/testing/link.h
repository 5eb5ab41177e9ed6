// SPDX-License-Identifier: GPL-3.0-or-later
// A sender and a receiver without a flowgraph.
#pragma once

#include "streams/chain_sender.h"
#include "streams/stream_receiver.h"
#include "testing/frames.h"

namespace gr::shaping::testing {

inline bytes symbols_of(chain sent) { return std::get<bytes>(sent.take_all()); }

inline bytes send_stream(const chain_format::sptr& format, const bytes& payload)
{
    chain_sender sender(format);
    bytes symbols;
    size_t sent = 0;
    do {
        const size_t size = std::min(format->chain_bytes(), payload.size() - sent);
        const bool last = sent + size == payload.size();
        const bytes chain = symbols_of(
            sender.send(payload.data() + sent, size, last ? chain_header::stream_end : 0));
        symbols.insert(symbols.end(), chain.begin(), chain.end());
        sent += size;
    } while (sent < payload.size());
    return symbols;
}

struct reception {
    reception(const chain_format::sptr& format, const std::vector<float>& llrs,
              size_t cut = SIZE_MAX)
    {
        stream_receiver receiver(format, 100, [this](const block_report& report) { add(report); });
        for (size_t i = 0; i < llrs.size();)
            i += receiver.push(channel_llrs{&llrs[i]}, std::min(cut, llrs.size() - i));
        receiver.finish();
    }

    void add(const block_report& report)
    {
        if (report.what != block_report::kind::bytes)
            return;
        in_order = in_order && report.offset == payload.size();
        open_ended = open_ended || report.length < 0;
        problems += report.problem;
        for (int64_t i = 0; i < report.length; ++i)
            payload.push_back(report.data != nullptr ? report.data[i] : lost);
    }

    bool is_exactly(const bytes& sent) const
    {
        return !open_ended && in_order &&
               std::equal(payload.begin(), payload.end(), sent.begin(), sent.end());
    }

    // Whether the bytes from `first` up to `end` are lost and all others right.
    bool lacks_only(const bytes& sent, size_t first, size_t end) const
    {
        std::vector<int> expected(sent.begin(), sent.end());
        std::fill(expected.begin() + first, expected.begin() + end, lost);
        return in_order && payload == expected;
    }

    static constexpr int lost = -1;
    std::vector<int> payload;
    bool in_order = true;
    bool open_ended = false;
    std::string problems;
};

} // namespace gr::shaping::testing
