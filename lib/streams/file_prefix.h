// SPDX-License-Identifier: GPL-3.0-or-later
// How a file's label reaches a framer. It comes in the byte input, before the file's own bytes,
// since an empty file would have no byte to put a tag on. transfer/_file_source.py writes it.
#pragma once

#include <boost/endian/conversion.hpp>

#include <algorithm>
#include <vector>

namespace gr::shaping {

// The stream's identity in 8 bytes, a byte that is 1 if nothing is sent after this file, the
// label's length in 2 bytes, and the label.
class file_prefix
{
public:
    // As the `name` in a tag stream_start, it says that the bytes start with a prefix.
    static constexpr uint64_t stream_name = 0xf11e'1abe'15c0'3e01;

    explicit file_prefix(bool repeats) : d_repeats(repeats) {}

    // Returns how many it took.
    size_t write(const uint8_t* bytes, size_t count)
    {
        count = std::min(count, size() - d_bytes.size());
        d_bytes.insert(d_bytes.end(), bytes, bytes + count);
        return count;
    }

    bool has_begun() const { return !d_bytes.empty(); }
    bool is_whole() const { return d_bytes.size() == size(); }

    bool repeats() const { return d_repeats; }
    uint64_t identity() const { return boost::endian::load_big_u64(d_bytes.data()); }
    bool is_last() const { return d_bytes[8] != 0; }
    std::vector<uint8_t> label() const { return {d_bytes.begin() + fixed_bytes, d_bytes.end()}; }

private:
    static constexpr size_t fixed_bytes = 11;

    size_t size() const
    {
        return fixed_bytes +
               (d_bytes.size() < fixed_bytes ? 0 : boost::endian::load_big_u16(&d_bytes[9]));
    }

    bool d_repeats;
    std::vector<uint8_t> d_bytes;
};

} // namespace gr::shaping
