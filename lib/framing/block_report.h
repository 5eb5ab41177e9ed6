// SPDX-License-Identifier: GPL-3.0-or-later
// What a receiver tells of a stream, in the order of its bytes.
#pragma once

#include <gnuradio/shaping/bp_decoder.h>

#include "framing/chain_header.h"

#include <functional>

namespace gr::shaping {

struct block_report {
    static constexpr int64_t unknown = -1;

    // The three in the middle have no bytes. Only the deframer puts PDUs together.
    enum class kind : uint8_t { bytes, stream_start, part_start, part_end, pdu };

    kind what = kind::bytes;
    decode_result decoding;  // success includes the CRC
    int64_t chain = unknown; // unknown if the ur-block failed
    int64_t block = unknown; // unknown for bytes that were repaired, or are in no opened chain
    const chain_header* header = nullptr; // null for bytes of parts that were never opened
    uint64_t stream = 0;
    uint64_t place = 0;            // in the stream; with a header only
    uint64_t offset = 0;           // counts lost bytes too, and goes on through successive streams
    int64_t length = 0;            // unknown if the end of a stream is missing
    const uint8_t* data = nullptr; // with success; valid during the call
    std::string problem;           // for an intact chain that cannot be used
};

using block_listener = std::function<void(const block_report&)>;

} // namespace gr::shaping
