// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/marker.h"

#include "common/bits.h"

#include <bitset>

namespace gr::shaping {
namespace {

// Half ones, and low correlation with its own shifts.
constexpr uint64_t marker_high = 0x42451cb72e6a1e74;
constexpr uint64_t marker_low = 0xd80dc39fc97c9c27;

int ones(uint64_t high, uint64_t low)
{
    return static_cast<int>(std::bitset<64>(high).count() + std::bitset<64>(low).count());
}

// Six standard deviations above what symbols with this share of ones give by chance: up to 30
// flipped symbols pass, and chance passes once in 1e9 places. Measuring the share keeps the test
// fair on channels that lose mostly ones.
bool resembles_marker(uint64_t high, uint64_t low)
{
    constexpr int size = marker_symbols;
    const int all = ones(high, low);
    const int correlation = 2 * ones(high & marker_high, low & marker_low) - all;
    return correlation >= size / 8 && correlation * correlation * size >= 36 * all * (size - all);
}

} // namespace

std::vector<uint8_t> marker()
{
    auto packed = packed_buffer(marker_symbols);
    boost::endian::store_big_u64(packed.data(), marker_high);
    boost::endian::store_big_u64(packed.data() + 8, marker_low);
    return packed;
}

size_t find_marker(const float* llrs, size_t places)
{
    uint64_t high = 0;
    uint64_t low = 0;
    for (size_t end = 1; end < places + marker_symbols; ++end) {
        high = high << 1 | low >> 63;
        low = low << 1 | (llrs[end - 1] > 0 ? 1 : 0);
        if (end >= marker_symbols && resembles_marker(high, low))
            return end - marker_symbols;
    }
    return places;
}

} // namespace gr::shaping
