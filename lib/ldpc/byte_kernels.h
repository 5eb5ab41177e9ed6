// SPDX-License-Identifier: GPL-3.0-or-later
// SIMD work on rows of bytes.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::shaping {

// The widest vector that any kernel uses.
constexpr size_t kernel_bytes = 64;

// out = `start` XOR the rows at base + offsets[0 .. count), in the bits of `mask`. `length` is a
// multiple of kernel_bytes; out may be start.
void xor_rows(const uint8_t* start, const uint8_t* base, const uint32_t* offsets, size_t count,
              size_t length, uint8_t* out, uint8_t mask = 1);

// out[c * out_pitch + r] = in[r * in_pitch + c]
void transpose_bytes(const uint8_t* in, size_t in_pitch, size_t rows, size_t columns, uint8_t* out,
                     size_t out_pitch);

// If all soft bits are infinite, writes the bits that they stand for.
bool known_bits(const float* llrs, size_t count, uint8_t* bits);

// Whether this CPU's gather instruction beats loading lane by lane.
bool gathers_quickly();

} // namespace gr::shaping
