// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace gr::shaping {

// How many of 1024 columns have each degree, in a code with `rows` checks on 256 data bits.
struct syndrome_profile {
    using row = std::array<uint32_t, 13>;

    static constexpr uint32_t total = 1024;
    static const row degrees;
    static const std::vector<syndrome_profile>& designed; // by ascending rows

    uint32_t rows;
    row counts;
};

} // namespace gr::shaping
