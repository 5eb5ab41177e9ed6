// SPDX-License-Identifier: GPL-3.0-or-later
// Soft bits to 8-bit beliefs.
#if defined(SHAPING_QUANTIZE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHAPING_QUANTIZE_INL_H
#undef SHAPING_QUANTIZE_INL_H
#else
#define SHAPING_QUANTIZE_INL_H
#endif

#include "ldpc/decoding/byte_lanes-inl.h"

#include <algorithm>
#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace gr::shaping::HWY_NAMESPACE {

// Whatever leans one way keeps its sign, so that corrections are counted exactly.
class quantizer : byte_lanes
{
public:
    quantizer(float scale, float prior, value cap)
        : d_slope(-steps_per_nat * scale), d_offset(0 - steps_per_nat * prior), d_cap(cap)
    {
    }

    HWY_INLINE void operator()(const float* llrs, size_t count, value* out) const
    {
        if (hn::MaxLanes(tag()) == 64 && count >= 64)
            in_runs<64>(llrs, count, out);
        else if (count >= 32)
            in_runs<32>(llrs, count, out);
        else
            for (size_t i = 0; i < count; ++i)
                any_values(hn::CappedTag<float, 1>(), llrs + i, out + i);
    }

private:
    template <size_t run>
    HWY_INLINE void in_runs(const float* llrs, size_t count, value* out) const
    {
        constexpr size_t line = 16; // floats in a line of the cache
        const hn::CappedTag<float, line> d;
        for (size_t next = 0; next < count; next += run) {
            const size_t i = std::min(next, count - run);
            // The CPU does not look past a page. Floats that are read once should not push the
            // messages out of the second cache.
            for (size_t j = i; j < i + run; j += line)
                __builtin_prefetch(llrs + j + 1536, 0, 0);
            if (!(run == 64 ? plain_64(llrs + i, out + i) : plain_32(llrs + i, out + i)))
                for (size_t j = i; j < i + run; j += hn::Lanes(d))
                    any_values(d, llrs + j, out + j);
        }
    }

    template <class D>
    HWY_INLINE void any_values(D d, const float* llrs, value* out) const
    {
        const auto raw = hn::LoadU(d, llrs);
        const auto steps =
            hn::Add(hn::IfThenZeroElse(hn::IsNaN(raw), hn::Mul(raw, hn::Set(d, d_slope))),
                    hn::Set(d, d_offset));
        auto size = hn::Max(hn::Min(hn::Abs(steps), hn::Set(d, d_cap)), hn::Set(d, 1));
        size = hn::IfThenElse(hn::Eq(hn::Abs(raw), hn::Set(d, INFINITY)), hn::Set(d, known), size);
        size = hn::IfThenZeroElse(hn::Eq(steps, hn::Zero(d)), size);
        // Added to 1.5 * 2^23, a float is rounded to an integer in its lowest bits.
        const auto rounded = hn::Add(hn::Set(d, 0x1.8p23F), hn::CopySignToAbs(size, steps));
        const hn::Rebind<uint8_t, D> narrow;
        hn::StoreU(hn::TruncateTo(narrow, hn::BitCast(hn::RebindToUnsigned<D>(), rounded)), narrow,
                   reinterpret_cast<uint8_t*>(out));
    }

    // The same in a third of the instructions, through the saturating packs of x86. Fails on NaN,
    // infinity and huge values, which all end as the lowest number.
    HWY_INLINE bool plain_32([[maybe_unused]] const float* llrs, [[maybe_unused]] value* out) const
    {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
        // NOLINTBEGIN(portability-simd-intrinsics)
        __m256i rounded[2], signs[2];
        for (size_t half = 0; half < 2; ++half) {
            __m256 steps[2];
            for (size_t i = 0; i < 2; ++i)
                steps[i] = _mm256_add_ps(_mm256_mul_ps(_mm256_loadu_ps(llrs + 16 * half + 8 * i),
                                                       _mm256_set1_ps(d_slope)),
                                         _mm256_set1_ps(d_offset));
            rounded[half] =
                _mm256_packs_epi32(_mm256_cvtps_epi32(steps[0]), _mm256_cvtps_epi32(steps[1]));
            signs[half] =
                _mm256_packs_epi32(_mm256_castps_si256(steps[0]), _mm256_castps_si256(steps[1]));
        }
        if (_mm256_movemask_epi8(_mm256_cmpeq_epi16(_mm256_min_epi16(rounded[0], rounded[1]),
                                                    _mm256_set1_epi16(INT16_MIN))) != 0)
            return false;
        __m256i size = _mm256_abs_epi8(_mm256_packs_epi16(rounded[0], rounded[1]));
        size = _mm256_max_epu8(_mm256_min_epu8(size, _mm256_set1_epi8(d_cap)), _mm256_set1_epi8(1));
        const __m256i mixed = _mm256_sign_epi8(size, _mm256_packs_epi16(signs[0], signs[1]));
        _mm256_storeu_si256(
            reinterpret_cast<__m256i*>(out),
            _mm256_permutevar8x32_epi32(mixed, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7)));
        // NOLINTEND(portability-simd-intrinsics)
        return true;
#else
        return false;
#endif
    }

    HWY_INLINE bool plain_64([[maybe_unused]] const float* llrs, [[maybe_unused]] value* out) const
    {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
        // NOLINTBEGIN(portability-simd-intrinsics)
        const hn::FixedTag<float, 16> d;
        __m512i rounded[2], signs[2];
        for (size_t half = 0; half < 2; ++half) {
            __m512 steps[2];
            for (size_t i = 0; i < 2; ++i)
                steps[i] =
                    hn::Add(hn::Mul(hn::LoadU(d, llrs + 32 * half + 16 * i), hn::Set(d, d_slope)),
                            hn::Set(d, d_offset))
                        .raw;
            rounded[half] = _mm512_packs_epi32(_mm512_maskz_cvtps_epi32(0xffff, steps[0]),
                                               _mm512_maskz_cvtps_epi32(0xffff, steps[1]));
            signs[half] =
                _mm512_packs_epi32(_mm512_castps_si512(steps[0]), _mm512_castps_si512(steps[1]));
        }
        if (_mm512_cmpeq_epi16_mask(_mm512_min_epi16(rounded[0], rounded[1]),
                                    _mm512_set1_epi16(INT16_MIN)) != 0)
            return false;
        const vec sign{_mm512_packs_epi16(signs[0], signs[1])};
        const magnitudes size = size_of(vec{_mm512_packs_epi16(rounded[0], rounded[1])});
        const vec mixed = hn::IfThenZeroElse(
            hn::Eq(sign, hn::Zero(tag())),
            with_sign_of(sign, as_signed(hn::Max(hn::Min(size, all(d_cap)), all(1)))));
        const __m512i order =
            _mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
        _mm512_storeu_si512(out, _mm512_maskz_permutexvar_epi32(0xffff, order, mixed.raw));
        // NOLINTEND(portability-simd-intrinsics)
        return true;
#else
        return false;
#endif
    }

    float d_slope;
    float d_offset; // never -0
    value d_cap;
};

} // namespace gr::shaping::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
