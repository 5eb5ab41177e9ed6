// SPDX-License-Identifier: GPL-3.0-or-later
// Codes made for known check bits: H = [Hs | I], so the check bits are the syndrome of the data.
#pragma once

#include <array>
#include <cstdint>
#include <string>

namespace gr::shaping {

struct syndrome_length {
    const char* name;
    uint32_t k;
    uint32_t z;
};

// Larger circulants would not stay in the first cache.
constexpr std::array<syndrome_length, 4> syndrome_lengths{
    {{"16k", 1 << 14, 64}, {"64k", 1 << 16, 256}, {"256k", 1 << 18, 1024}, {"1m", 1 << 20, 1024}}};

// Check bits per 256 data bits.
constexpr uint32_t fewest_syndrome_rows = 7;
constexpr uint32_t most_syndrome_rows = 180;

inline std::string syndrome_name(const syndrome_length& length, uint32_t rows)
{
    return std::string("syndrome-") + length.name + "-" + std::to_string(rows);
}

} // namespace gr::shaping
