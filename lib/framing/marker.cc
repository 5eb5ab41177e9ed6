// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/marker.h"

#include "common/bits.h"

#include <algorithm>
#include <array>
#include <bitset>

namespace gr::shaping {
namespace {

// Half ones, and low correlation with their own shifts and with each other.
struct pattern {
    uint64_t high;
    uint64_t low;

    bool at(size_t i) const { return ((i < 64 ? high : low) >> (63 - i % 64) & 1) != 0; }
};
constexpr pattern long_pattern{0x42451cb72e6a1e74, 0xd80dc39fc97c9c27};
constexpr pattern short_pattern{0x651b459b23ca8cb6, 0xf1c93aa77b0362a6};

// A word of the first-order Reed-Muller code, on the other marker so that it has no long runs.
bool form_symbol(unsigned form, size_t i)
{
    return long_pattern.at(i ^ 85) != ((std::bitset<8>(form & (i | 128)).count() & 1) != 0);
}

using votes = std::array<double, marker_symbols>;

// Soft bits of any scale and certainty count alike, but for the noise that their symbols state.
votes votes_of(const observations& row, size_t first)
{
    const float* const llrs = row.plain_bits() + first;
    votes all{};
    for (size_t i = 0; i < marker_symbols; ++i)
        all[i] = ((llrs[i] > 0 ? 1 : 0) - (llrs[i] < 0 ? 1 : 0)) *
                 (row.has_llrs() ? 1 : std::sqrt(row.symbols().weight((first + i) / 2)));
    return all;
}

template <class Symbols>
double agreement(const votes& heard, const Symbols& symbol)
{
    double sum = 0;
    for (size_t i = 0; i < marker_symbols; ++i)
        sum += symbol(i) ? heard[i] : -heard[i];
    return sum;
}

std::vector<uint8_t> packed(const pattern& symbols)
{
    auto bytes = packed_buffer(short_marker_symbols);
    boost::endian::store_big_u64(bytes.data(), symbols.high);
    boost::endian::store_big_u64(bytes.data() + 8, symbols.low);
    return bytes;
}

int ones(uint64_t high, uint64_t low)
{
    return static_cast<int>(std::bitset<64>(high).count() + std::bitset<64>(low).count());
}

// Six standard deviations above what symbols with this share of ones give by chance: up to 30
// flipped symbols pass, and chance passes twice in 1e9 places. Measuring the share keeps the test
// fair on channels that lose mostly ones.
bool resembles_marker(uint64_t high, uint64_t low)
{
    constexpr int size = marker_symbols;
    const int all = ones(high, low);
    const int correlation = 2 * std::max(ones(high & long_pattern.high, low & long_pattern.low),
                                         ones(high & short_pattern.high, low & short_pattern.low)) -
                            all;
    return correlation >= size / 8 && correlation * correlation * size >= 36 * all * (size - all);
}

} // namespace

std::vector<uint8_t> marker() { return packed(long_pattern); }

std::vector<uint8_t> short_marker(uint8_t form)
{
    auto bytes = packed(short_pattern);
    bit_writer out(&bytes[marker_symbols / 8]);
    for (size_t i = 0; i < marker_symbols; ++i)
        out.put(form_symbol(form, i) ? 1 : 0, 1);
    return bytes;
}

bool is_short_marker(const observations& start)
{
    const votes heard = votes_of(start, 0);
    return agreement(heard, [](size_t i) { return short_pattern.at(i); }) >
           agreement(heard, [](size_t i) { return long_pattern.at(i); });
}

uint8_t form_in(const observations& start)
{
    const votes heard = votes_of(start, marker_symbols);
    std::pair<double, unsigned> best{};
    for (unsigned form = 1; form < 256; ++form)
        best = std::max(best,
                        {agreement(heard, [&](size_t i) { return form_symbol(form, i); }), form});
    return best.second;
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
