// SPDX-License-Identifier: GPL-3.0-or-later
// The PDUs that wait in a framer, and how they are packed into the parts of a stream.
#pragma once

#include "framing/chain_header.h"
#include "streams/pdu_record.h"

#include <deque>
#include <utility>

namespace gr::shaping {

class pdu_queue
{
public:
    // From version 2 on, each PDU starts with its length, so that several can share a part.
    explicit pdu_queue(int version) : d_shares(version > 1) {}

    bool empty() const { return d_records.empty(); }

    // Whether more PDUs could leave with those that wait.
    bool has_room(size_t part_bytes) const { return d_shares && d_bytes < part_bytes; }

    // A message port cannot hold its sender back, so this throws when the queue is full.
    void push(std::vector<uint8_t> record)
    {
        require(empty() ||
                    d_bytes + record.size() + 64 * (d_records.size() + 1) <= max_record_bytes,
                "PDUs come faster than they leave, and the queue of ", max_record_bytes >> 20,
                " MiB is full");
        if (d_shares) {
            record.insert(record.begin(), 4, 0);
            boost::endian::store_big_u32(record.data(), record.size() - 4);
        }
        d_bytes += record.size();
        d_records.push_back(std::move(record));
    }

    // Whole PDUs, or a piece of one. Returns the part's flags.
    uint8_t pop(size_t part_bytes, std::vector<uint8_t>& part)
    {
        const bool starts = d_sent == 0;
        do {
            const std::vector<uint8_t>& record = d_records.front();
            const size_t size = std::min(part_bytes, record.size() - d_sent);
            part.insert(part.end(), record.begin() + d_sent, record.begin() + d_sent + size);
            if ((d_sent += size) < record.size())
                break;
            d_bytes -= std::exchange(d_sent, 0);
            d_records.pop_front();
        } while (d_shares && starts && !empty() &&
                 part.size() + d_records.front().size() <= part_bytes);
        return chain_header::pdu | (starts ? chain_header::pdu_start : 0) |
               (d_sent == 0 ? chain_header::pdu_end : 0);
    }

private:
    bool d_shares;
    std::deque<std::vector<uint8_t>> d_records;
    size_t d_bytes = 0;
    size_t d_sent = 0; // of the first
};

} // namespace gr::shaping
