// SPDX-License-Identifier: GPL-3.0-or-later
// What a receiver tells of streams, each in the order of its bytes.
#pragma once

#include <gnuradio/shaping/bp_decoder.h>

#include "framing/chain_header.h"

#include <functional>

namespace gr::shaping {

struct block_report {
    static constexpr int64_t unknown = -1;

    enum class kind : uint8_t {
        bytes,        // that arrived, or are lost
        stream_start, // also where a stream goes on after chains of another
        part_start,
        pdu, // a whole one, from bytes that were reported before
        part_end,
        pass_end, // nothing more comes of this pass
        unopened, // `length` chains could not be opened, and no stream that was heard misses them
        label,    // the bytes of a file_label, for the file with the identity `stream`
    };

    kind what = kind::bytes;
    decode_result decoding;  // success includes the CRC
    int64_t chain = unknown; // unknown if the ur-block failed
    int64_t block = unknown; // unknown for bytes that were repaired, or are in no opened chain
    const chain_header* header = nullptr; // null for bytes of parts that were never opened
    uint64_t stream = 0;
    uint64_t pass = 0;   // differs for each time that a stream is sent; 0 if none is known
    uint64_t place = 0;  // in the stream; with a header only
    uint64_t offset = 0; // counts lost bytes too, and goes on through successive streams
    int64_t length = 0;  // unknown if the end of a stream is missing

    // Valid during the call. Bytes without data are lost, as are those of a PDU that lacks others.
    const uint8_t* data = nullptr;
    const uint8_t* metadata = nullptr; // of a PDU
    size_t metadata_size = 0;
    std::string problem; // for an intact chain that cannot be used
};

using block_listener = std::function<void(const block_report&)>;

// Gives each report its offset.
class report_outlet
{
public:
    explicit report_outlet(block_listener listener) : d_listener(std::move(listener)) {}

    uint64_t offset() const { return d_offset; }

    void send(block_report report)
    {
        report.offset = d_offset;
        if (report.what == block_report::kind::bytes && report.length > 0)
            d_offset += report.length;
        d_listener(report);
    }

private:
    block_listener d_listener;
    uint64_t d_offset = 0;
};

} // namespace gr::shaping
