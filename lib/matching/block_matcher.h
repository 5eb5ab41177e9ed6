// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::shaping {

// A matcher that fills the k data bits of one codeword. Bits and symbols are packed, in buffers
// from packed_buffer().
class block_matcher
{
public:
    virtual ~block_matcher() = default;

    // The length of a message that fits at least about every second time, if it looks random.
    virtual size_t capacity() const = 0;

    // The most that match() reads and dematch() writes.
    virtual size_t max_bits() const = 0;

    // Returns how many bits the symbols hold.
    virtual size_t match(const uint8_t* bits, uint8_t* symbols) const = 0;

    // Returns how many bits were recovered before the end, or before symbols that match() never
    // makes.
    virtual size_t dematch(const uint8_t* symbols, uint8_t* bits) const = 0;
};

} // namespace gr::shaping
