// SPDX-License-Identifier: GPL-3.0-or-later
// Payload to symbols, one chain at a time.
#pragma once

#include <gnuradio/shaping/chain_format.h>

#include "framing/chain_header.h"

#include <deque>

namespace gr::shaping {

struct packed_symbols {
    std::vector<uint8_t> bytes;
    size_t count;
};

struct chain {
    chain_header header;
    std::deque<packed_symbols> parts; // in the order of sending

    std::vector<uint8_t> symbols() const;
};

class chain_sender
{
public:
    explicit chain_sender(chain_format::sptr format) : d_format(std::move(format)) {}

    // The shortest chain that holds `size` bytes, at most chain_format::chain_bytes(). After
    // chain_header::stream_end, numbers and offsets start again.
    chain send(const uint8_t* payload, size_t size, uint8_t flags);

private:
    chain_format::sptr d_format;
    uint32_t d_number = 0;
    uint64_t d_offset = 0;
};

} // namespace gr::shaping
