// SPDX-License-Identifier: GPL-3.0-or-later
// Packed bits, most significant first.
#pragma once

#include <gnuradio/shaping/api.h>

#include <boost/endian/conversion.hpp>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::shaping {

constexpr size_t divide_up(size_t value, size_t divisor) { return (value + divisor - 1) / divisor; }
constexpr size_t round_up(size_t value, size_t step) { return divide_up(value, step) * step; }
constexpr size_t bytes_for(size_t bits) { return divide_up(bits, 8); }

// Zeroed room for packed bits, with the slack that peek_bits() and bit_writer reach into.
inline std::vector<uint8_t> packed_buffer(size_t bits)
{
    return std::vector<uint8_t>(bytes_for(bits) + 16);
}

// Takes the lowest bit of each byte. The last byte is filled with zeros.
SHAPING_API void pack_bits(const uint8_t* bits, size_t count, uint8_t* packed);

void unpack_bits(const uint8_t* packed, size_t count, uint8_t* bits);

inline void append_unpacked(const uint8_t* packed, size_t count, std::vector<uint8_t>& bits)
{
    bits.resize(bits.size() + count);
    unpack_bits(packed, count, bits.data() + bits.size() - count);
}

// At least 57 bits from `position` on, at the top of the word.
inline uint64_t peek_bits(const uint8_t* packed, size_t position)
{
    return boost::endian::load_big_u64(packed + position / 8) << (position % 8);
}

inline unsigned bit_at(const uint8_t* packed, size_t position)
{
    return (packed[position / 8] >> (7 - position % 8)) & 1;
}

class bit_writer
{
public:
    static constexpr unsigned max_bits = 56;

    explicit bit_writer(uint8_t* packed) : d_packed(packed) {}

    // Appends the top `count` bits of `top`, whose other bits are zero.
    void put_top(uint64_t top, unsigned count)
    {
        const unsigned used = d_size % 8;
        d_pending |= top >> used;
        boost::endian::store_big_u64(d_packed + d_size / 8, d_pending);
        d_pending <<= (used + count) & ~7U;
        d_size += count;
    }

    // Appends a value of 1 to max_bits bits.
    void put(uint64_t value, unsigned count) { put_top(value << (64 - count), count); }

    size_t size() const { return d_size; }

private:
    uint8_t* d_packed;
    uint64_t d_pending = 0;
    size_t d_size = 0;
};

} // namespace gr::shaping
