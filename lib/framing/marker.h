// SPDX-License-Identifier: GPL-3.0-or-later
// The symbols that start every chain, by which a receiver finds its place.
#pragma once

#include "mapping/observations.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::shaping {

constexpr size_t marker_symbols = 128;
// A chain that is only a tail has another marker, and then as many symbols for the tail's form.
constexpr size_t short_marker_symbols = 2 * marker_symbols;

// Both are packed.
std::vector<uint8_t> marker();
std::vector<uint8_t> short_marker(uint8_t form);

// The first of `places` places in `llrs` at which a marker of either kind starts, or `places`.
// Reads marker_symbols - 1 values past the last place.
size_t find_marker(const float* llrs, size_t places);

// Which of the two is likelier here.
bool is_short_marker(const observations& start);

// The likeliest, from short_marker_symbols soft bits.
uint8_t form_in(const observations& start);

} // namespace gr::shaping
