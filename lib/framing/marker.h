// SPDX-License-Identifier: GPL-3.0-or-later
// The symbols that start every chain, by which a receiver finds its place.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::shaping {

constexpr size_t marker_symbols = 128;

// Packed.
std::vector<uint8_t> marker();

// The first of `places` places in `llrs` at which a marker starts, or `places`. Reads
// marker_symbols - 1 values past the last place.
size_t find_marker(const float* llrs, size_t places);

} // namespace gr::shaping
