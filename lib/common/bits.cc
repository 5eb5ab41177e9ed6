// SPDX-License-Identifier: GPL-3.0-or-later
#include "common/bits.h"

#include <array>
#include <cstring>

namespace gr::shaping {

void pack_bits(const uint8_t* bits, size_t count, uint8_t* packed)
{
    // The product gathers the lowest bits of eight bytes in the top one.
    const auto gather = [](const uint8_t* eight) {
        const uint64_t low = boost::endian::load_little_u64(eight) & 0x0101010101010101;
        return static_cast<uint8_t>(low * 0x8040201008040201 >> 56);
    };
    for (size_t i = 0; i < count / 8; ++i)
        packed[i] = gather(bits + 8 * i);
    if (count % 8 != 0) {
        uint8_t rest[8] = {};
        std::memcpy(rest, bits + count - count % 8, count % 8);
        packed[count / 8] = gather(rest);
    }
}

void unpack_bits(const uint8_t* packed, size_t count, uint8_t* bits)
{
    static constexpr auto spread = [] {
        std::array<std::array<uint8_t, 8>, 256> table{};
        for (unsigned byte = 0; byte < 256; ++byte)
            for (unsigned bit = 0; bit < 8; ++bit)
                table[byte][bit] = (byte >> (7 - bit)) & 1;
        return table;
    }();
    for (size_t i = 0; i < count / 8; ++i)
        std::memcpy(bits + 8 * i, spread[packed[i]].data(), 8);
    if (count % 8 != 0)
        std::memcpy(bits + count - count % 8, spread[packed[count / 8]].data(), count % 8);
}

} // namespace gr::shaping
