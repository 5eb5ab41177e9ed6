// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/byte_kernels.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ldpc/byte_kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::shaping::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void xor_rows(const uint8_t* start, const uint8_t* base, const uint32_t* offsets, size_t count,
              size_t length, uint8_t* out, uint8_t mask)
{
    const hn::CappedTag<uint8_t, kernel_bytes> d;
    for (size_t i = 0; i < length; i += hn::Lanes(d)) {
        auto sum = hn::LoadU(d, start + i);
        for (size_t row = 0; row < count; ++row)
            sum = hn::Xor(sum, hn::LoadU(d, base + offsets[row] + i));
        hn::StoreU(hn::And(sum, hn::Set(d, mask)), d, out + i);
    }
}

#if HWY_TARGET != HWY_SCALAR
constexpr size_t tile = 16;

// A vector of `width` works on one tile, or on two side by side.
template <size_t width>
void transpose_tiles(const uint8_t* in, size_t in_pitch, size_t rows, size_t columns, uint8_t* out,
                     size_t out_pitch)
{
    const hn::FixedTag<uint8_t, width> d;
    // The last tile of each direction overlaps its neighbour.
    for (size_t next_column = 0; next_column < columns; next_column += width) {
        for (size_t next_row = 0; next_row < rows; next_row += tile) {
            const size_t r = std::min(next_row, rows - tile);
            const size_t c = std::min(next_column, columns - width);
            hn::Vec<decltype(d)> a[tile], b[tile];
#pragma GCC unroll 16
            for (size_t i = 0; i < tile; ++i)
                a[i] = hn::LoadU(d, in + (r + i) * in_pitch + c);
#pragma GCC unroll 4
            for (int round = 0; round < 4; ++round) { // four perfect shuffles transpose
#pragma GCC unroll 8
                for (size_t i = 0; i < tile / 2; ++i) {
                    b[2 * i] = hn::InterleaveLower(d, a[i], a[i + tile / 2]);
                    b[2 * i + 1] = hn::InterleaveUpper(d, a[i], a[i + tile / 2]);
                }
#pragma GCC unroll 16
                for (size_t i = 0; i < tile; ++i)
                    a[i] = b[i];
            }
#pragma GCC unroll 16
            for (size_t i = 0; i < tile; ++i) {
                uint8_t* const to = out + (c + i) * out_pitch + r;
                if constexpr (width == tile) {
                    hn::StoreU(a[i], d, to);
                } else {
                    const hn::Half<decltype(d)> half;
                    hn::StoreU(hn::LowerHalf(half, a[i]), half, to);
                    hn::StoreU(hn::UpperHalf(half, a[i]), half, to + tile * out_pitch);
                }
            }
        }
    }
}
#endif

void transpose_bytes(const uint8_t* in, size_t in_pitch, size_t rows, size_t columns, uint8_t* out,
                     size_t out_pitch)
{
#if HWY_MAX_BYTES >= 32
    if (rows >= tile && columns >= 2 * tile)
        return transpose_tiles<2 * tile>(in, in_pitch, rows, columns, out, out_pitch);
#endif
#if HWY_TARGET != HWY_SCALAR
    if (rows >= tile && columns >= tile)
        return transpose_tiles<tile>(in, in_pitch, rows, columns, out, out_pitch);
#endif
    for (size_t c = 0; c < columns; ++c)
        for (size_t r = 0; r < rows; ++r)
            out[c * out_pitch + r] = in[r * in_pitch + c];
}

// Written for the compiler's vectoriser, and so without an early exit.
bool known_bits(const float* HWY_RESTRICT llrs, size_t count, uint8_t* HWY_RESTRICT bits)
{
    if (count > 0 && !std::isinf(llrs[0]))
        return false;
    uint32_t finite = 0;
    for (size_t i = 0; i < count; ++i) {
        int32_t word = 0;
        std::memcpy(&word, llrs + i, sizeof word);
        finite |= (word & INT32_MAX) ^ 0x7f800000;
        bits[i] = word > 0 ? 1 : 0;
    }
    return finite == 0;
}

} // namespace gr::shaping::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#if HWY_ARCH_X86
#include <cpuid.h>
#endif

namespace gr::shaping {

HWY_EXPORT(xor_rows);
HWY_EXPORT(transpose_bytes);
HWY_EXPORT(known_bits);

bool known_bits(const float* llrs, size_t count, uint8_t* bits)
{
    return HWY_DYNAMIC_DISPATCH(known_bits)(llrs, count, bits);
}

void xor_rows(const uint8_t* start, const uint8_t* base, const uint32_t* offsets, size_t count,
              size_t length, uint8_t* out, uint8_t mask)
{
    HWY_DYNAMIC_DISPATCH(xor_rows)(start, base, offsets, count, length, out, mask);
}

void transpose_bytes(const uint8_t* in, size_t in_pitch, size_t rows, size_t columns, uint8_t* out,
                     size_t out_pitch)
{
    HWY_DYNAMIC_DISPATCH(transpose_bytes)(in, in_pitch, rows, columns, out, out_pitch);
}

// AVX512-FP16 marks Intel's cores from Sapphire Rapids on. On earlier ones the microcode against
// Downfall slows the instruction, and on Zen 3 it gains nothing.
bool gathers_quickly()
{
#if HWY_ARCH_X86
    unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
    return __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) != 0 && (edx >> 23 & 1) != 0;
#else
    return false;
#endif
}

} // namespace gr::shaping
#endif
