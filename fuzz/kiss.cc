// SPDX-License-Identifier: GPL-3.0-or-later
// Whatever a KISS client sends, each frame that is found stands in its bytes, and the next is read.
#include "target.h"

#include "mac/kiss.h"

#include <algorithm>

using namespace gr::shaping;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    constexpr size_t most_bytes = 40;
    kiss_parser at_once(most_bytes);
    kiss_parser bytewise(most_bytes);
    const auto frames = at_once.parse(data, size);
    std::vector<std::vector<uint8_t>> again;
    for (size_t i = 0; i < size; ++i)
        for (const auto& frame : bytewise.parse(data + i, 1))
            again.push_back(frame);
    ensure(again == frames && bytewise.rejected() == at_once.rejected(), "the cuts matter");

    const uint8_t* from = data;
    for (const auto& frame : frames) {
        ensure(!frame.empty() && frame.size() <= most_bytes, "a frame has a wrong size");
        const auto sent = kiss_encode(frame.data(), frame.size());
        from = std::search(from, data + size, sent.begin(), sent.end());
        ensure(from != data + size, "a frame was never sent");
        from += sent.size() - 1; // the next one may share the FEND
    }

    const std::vector<uint8_t> frame(data, data + std::min(size, most_bytes));
    const auto sent = kiss_encode(frame.data(), frame.size());
    const auto next = at_once.parse(sent.data(), sent.size());
    ensure(frame.empty() || (!next.empty() && next.back() == frame), "a good frame is lost");
    return 0;
}
