// SPDX-License-Identifier: GPL-3.0-or-later
// Vectors of 8-bit beliefs and of their magnitudes. A belief is ln P(0)/P(1) in steps of an eighth,
// so that a parity is an XOR of sign bits.
#if defined(SHAPING_BYTE_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHAPING_BYTE_LANES_INL_H
#undef SHAPING_BYTE_LANES_INL_H
#else
#define SHAPING_BYTE_LANES_INL_H
#endif

#include "ldpc/byte_kernels.h"

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::shaping::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

struct byte_lanes {
    using value = int8_t;
    using tag = hn::CappedTag<value, kernel_bytes>;
    using vec = hn::Vec<tag>;
    using magnitude_tag = hn::RebindToUnsigned<tag>;
    using magnitudes = hn::Vec<magnitude_tag>;
    using table = uint8_t[16];

    // Finer steps follow sum-product more closely, but saturate sooner.
    static constexpr float steps_per_nat = 8;
    static constexpr value known = 127;
    // Two messages can overrule any finite input.
    static constexpr value input_cap = 100;
    static constexpr uint8_t message_cap = 63;

    static HWY_INLINE magnitudes all(uint8_t size) { return hn::Set(magnitude_tag(), size); }
    static HWY_INLINE magnitudes size_of(vec v) { return hn::BitCast(magnitude_tag(), hn::Abs(v)); }
    static HWY_INLINE vec as_signed(magnitudes size) { return hn::BitCast(tag(), size); }

    // A sign of 0 counts as positive.
    static HWY_INLINE vec with_sign_of(vec sign, vec v)
    {
#if HWY_TARGET == HWY_AVX2
        return {_mm256_sign_epi8(v.raw, hn::Or(sign, hn::Set(tag(), 1)).raw)};
#elif HWY_TARGET == HWY_SSE4 || HWY_TARGET == HWY_SSSE3
        return {_mm_sign_epi8(v.raw, hn::Or(sign, hn::Set(tag(), 1)).raw)};
#else
        return hn::IfThenElse(hn::Lt(sign, hn::Zero(tag())), hn::Neg(v), v);
#endif
    }

    // The message of that size to an input, no larger than the input's distance from saturation.
    // So what is remembered of it stays small.
    static HWY_INLINE vec within_room(vec size, vec input, vec parity)
    {
        const vec room = as_signed(hn::SaturatedSub(all(known), size_of(input)));
        return with_sign_of(hn::Xor(input, parity), hn::Min(size, room));
    }

    static HWY_INLINE magnitudes capped(magnitudes size) { return hn::Min(size, all(message_cap)); }

    // An index beyond the table, which is aligned, gives its last entry.
    static HWY_INLINE magnitudes look_up(const table& entries, magnitudes index)
    {
        index = hn::Min(index, all(15));
#if HWY_TARGET == HWY_SCALAR
        return all(entries[hn::GetLane(index)]);
#else
        return hn::TableLookupBytes(hn::LoadDup128(magnitude_tag(), entries), index);
#endif
    }

    // The exact check rule for two inputs:
    // min*(a, b) = min(a, b) + ln(1 + e^-(a + b)) - ln(1 + e^-|a - b|)
    static HWY_INLINE magnitudes min_star(magnitudes a, magnitudes b)
    {
        const magnitudes low = hn::Min(a, b);
        return hn::SaturatedSub(hn::Add(low, correction(hn::SaturatedAdd(a, b))),
                                correction(hn::Sub(hn::Max(a, b), low)));
    }

    // ln(1 + e^-x)
    static HWY_INLINE magnitudes correction(magnitudes x)
    {
        alignas(16) static constexpr table by_halves = {6, 5, 4, 3, 3, 2, 2, 1,
                                                        1, 1, 1, 1, 0, 0, 0, 0};
        return look_up(by_halves, hn::AverageRound(x, all(0)));
    }
};

} // namespace gr::shaping::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
