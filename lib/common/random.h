// SPDX-License-Identifier: GPL-3.0-or-later
// The one pseudo-random generator: SplitMix64. The chain format and every seeded result depend on
// its exact output.
#pragma once

#include <boost/endian/conversion.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace gr::shaping {

class random_bits
{
public:
    using result_type = uint64_t;

    explicit random_bits(uint64_t key) : d_state(mix(key)) {}

    // Independent streams under one key.
    random_bits(uint64_t key, uint64_t stream) : random_bits(mix(key + increment) ^ stream) {}

    static constexpr uint64_t min() { return 0; }
    static constexpr uint64_t max() { return UINT64_MAX; }

    uint64_t operator()() { return mix(d_state += increment); }

    // out = in XOR the next outputs, each most significant byte first. In place is allowed.
    void scramble(const uint8_t* in, uint8_t* out, size_t bytes)
    {
        namespace endian = boost::endian;
        size_t i = 0;
        for (; i + 8 <= bytes; i += 8)
            endian::store_big_u64(out + i, endian::load_big_u64(in + i) ^ (*this)());
        for (uint64_t word = i < bytes ? (*this)() : 0; i < bytes; ++i, word <<= 8)
            out[i] = in[i] ^ (word >> 56);
    }

    void fill(uint8_t* out, size_t bytes)
    {
        std::fill_n(out, bytes, 0);
        scramble(out, out, bytes);
    }

private:
    static constexpr uint64_t increment = 0x9e3779b97f4a7c15;

    static constexpr uint64_t mix(uint64_t x)
    {
        x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
        x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
        return x ^ (x >> 31);
    }

    uint64_t d_state;
};

} // namespace gr::shaping
