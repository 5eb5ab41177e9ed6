// SPDX-License-Identifier: GPL-3.0-or-later
// Saves what waits in GNU Radio's buffers, which unlock() and a second start() empty.
//
// Both call check_topology() when all threads have stopped and the buffers are still intact, and
// then every block's start() before any block works. Those are the times to save and to restore.
#pragma once

#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <cstdint>
#include <map>
#include <vector>

namespace gr::shaping {

// Of an input. It stays outside the buffer: a block whose output ran ahead of its input's count
// would put tags on the wrong items.
class unread_input
{
public:
    // Each unlock() lets the block before fill the buffer anew, so this can grow.
    static constexpr size_t most_bytes = 256 << 20;

    // Takes all that `reader` has. Returns how many items were past the limit.
    size_t save(buffer_reader& reader);

    size_t count() const { return (d_bytes.size() - d_used) / d_item; }
    const void* items() const { return d_bytes.data() + d_used; }
    void consume(size_t count);

    // On the first `count` items, with offsets from the first.
    std::vector<tag_t> tags(size_t count) const;

private:
    size_t d_item = 1; // bytes
    std::vector<uint8_t> d_bytes;
    size_t d_used = 0;
    std::multimap<uint64_t, tag_t> d_tags; // by their item in d_bytes
};

// Of an output. It goes back into the buffer, and each reader skips what it has had.
class unread_output
{
public:
    // A reader that skips items passes tags on late from then on. With `exact_tags` no such reader
    // skips, and those behind it lose the difference. Returns the most items that one loses.
    size_t save(buffer& from, bool exact_tags);

    // Into an empty buffer. Returns how many items are lost, because it is too small for them.
    size_t restore(buffer& to);

private:
    std::vector<uint8_t> d_bytes;
    std::vector<tag_t> d_tags;      // with offsets from the first item; some lie beyond the last
    std::map<long, size_t> d_skips; // items, by the unique_id() of the block that reads
};

} // namespace gr::shaping
