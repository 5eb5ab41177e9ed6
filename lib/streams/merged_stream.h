// SPDX-License-Identifier: GPL-3.0-or-later
// One stream in its target, put together from all its passes.
#pragma once

#include <gnuradio/shaping/saved_stream.h>

#include "streams/byte_ranges.h"
#include "streams/file_label.h"
#include "streams/stream_target.h"

namespace gr::shaping {

class merged_stream
{
public:
    // A header can name any offset. Zeros may exceed the bytes that arrived by this much.
    static constexpr uint64_t most_zeros = 1 << 28;

    // It adds to `problems`, which must outlive it.
    merged_stream(uint64_t identity, const chain_header& first,
                  std::unique_ptr<stream_target> target, std::vector<std::string>& problems);

    uint64_t identity() const { return d_identity; }
    bool takes(const chain_header& part) const;

    void begin_part(const chain_header& part);
    void add(const chain_header& part, uint64_t place, const uint8_t* data, size_t count);
    void add_pdu(const uint8_t* data, size_t count);
    void end_part(const chain_header& part);
    void distrust() { d_is_wrong |= !d_is_final; }

    // The first label that fits the bytes stays. With `names_file`, the file takes its name when it
    // is whole, or else when it is closed.
    void take_label(const file_label& label, bool names_file);
    const std::optional<file_label>& label() const { return d_label; }

    // Lets go of its file until more comes.
    void rest() { let_go(false); }

    // Fills what is missing with zeros.
    void close();

    bool will_repeat() const { return d_will_repeat; }
    bool is_whole() const;
    saved_stream summary() const;

private:
    bool fits(const file_label& label) const;
    void check_label();
    void let_go(bool is_closing);
    void settle(const chain_header& part, uint64_t place);
    bool may_fill_to(uint64_t place) const
    {
        return place + d_shift <= 2 * d_received + most_zeros;
    }

    uint64_t d_identity;
    std::unique_ptr<stream_target> d_target;
    std::vector<std::string>& d_problems;
    chain_header d_furthest;
    byte_ranges d_arrived;
    uint64_t d_received = 0;
    uint64_t d_shift = 0; // from a place in the stream to its place in the target, modulo 2^64
    bool d_has_begun = false;
    bool d_will_repeat = false;
    bool d_skips = false;
    bool d_is_merged = false;
    bool d_is_wrong = false;

    std::optional<file_label> d_label;
    bool d_names_file = false;
    bool d_is_final = false; // the file has its name, and is never touched again
};

} // namespace gr::shaping
