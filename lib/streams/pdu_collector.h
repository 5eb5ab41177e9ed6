// SPDX-License-Identifier: GPL-3.0-or-later
// Puts the parts of a stream that hold PDUs together again.
#pragma once

#include "framing/chain_header.h"
#include "streams/pdu_record.h"

namespace gr::shaping {

class pdu_collector
{
public:
    void begin_part(const chain_header& header)
    {
        if (!header.has(chain_header::pdu_start))
            return;
        d_bytes.clear();
        d_intact = true;
    }

    size_t held_bytes() const { return d_bytes.capacity(); }

    // PDUs that were whole before it stay.
    void note_loss() { d_intact = false; }

    void clear()
    {
        d_bytes = std::vector<uint8_t>();
        d_intact = false;
    }

    // False if the bytes are of no use, since what came before them is missing.
    bool add(const uint8_t* bytes, size_t count)
    {
        if (d_intact && d_bytes.size() + count > max_record_bytes + 4) {
            clear();
            refuse("a PDU is past the limit of ", max_record_bytes >> 20, " MiB, and is dropped");
        }
        if (d_intact)
            d_bytes.insert(d_bytes.end(), bytes, bytes + count);
        return d_intact;
    }

    // The records that are whole now.
    std::vector<std::vector<uint8_t>> end_part(const chain_header& header)
    {
        std::vector<std::vector<uint8_t>> records;
        if (!header.has(chain_header::pdu_end))
            return records;
        if (header.version == 1 && d_intact)
            records.push_back(d_bytes);
        for (auto next = d_bytes.begin(); header.version > 1 && d_bytes.end() - next >= 4;) {
            const size_t size = boost::endian::load_big_u32(&*next);
            if (size < 4 || size > static_cast<size_t>(d_bytes.end() - next - 4))
                break;
            records.emplace_back(next + 4, next + 4 + size);
            next += 4 + size;
        }
        clear();
        return records;
    }

private:
    std::vector<uint8_t> d_bytes;
    bool d_intact = false;
};

} // namespace gr::shaping
