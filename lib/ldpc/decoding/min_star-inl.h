// SPDX-License-Identifier: GPL-3.0-or-later
// The fast arithmetic: 8 bits, and two message magnitudes per check.
//
// The least reliable input of a check is sent the min* (the exact check rule) of the next few;
// every other input is sent the min* of those and the least reliable one. Including an input in
// its own message errs low, and leaving out the reliable inputs errs high.
//
// Like every arithmetic, it holds ln P(0)/P(1), so that a parity is an XOR of sign bits.
#if defined(SHAPING_MIN_STAR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHAPING_MIN_STAR_INL_H
#undef SHAPING_MIN_STAR_INL_H
#else
#define SHAPING_MIN_STAR_INL_H
#endif

#include "ldpc/byte_kernels.h"

#include <hwy/cache_control.h>
#include <hwy/highway.h>

#include <algorithm>
#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace gr::shaping::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

struct min_star {
    using value = int8_t;
    using tag = hn::CappedTag<value, kernel_bytes>;
    using vec = hn::Vec<tag>;

    static constexpr value known = 127;

    // Vectors that absorb() leaves for emit().
    static size_t scratch_vectors(size_t degree) { return degree + 3; }

    static HWY_INLINE vec add(vec a, vec b) { return hn::SaturatedAdd(a, b); }
    static HWY_INLINE vec subtract(vec a, vec b) { return hn::SaturatedSub(a, b); }

    static void quantize(const float* llrs, size_t count, float scale, float prior, value* out)
    {
        const hn::CappedTag<float, kernel_bytes / 4> d;
        const size_t lanes = hn::Lanes(d);
        size_t i = 0;
        for (; i + lanes <= count; i += lanes) {
            hwy::Prefetch(llrs + std::min(i + 1024, count)); // the CPU does not look past a page
            quantize_vector(d, llrs + i, scale, prior, out + i);
        }
        for (; i < count; ++i)
            quantize_vector(hn::CappedTag<float, 1>(), llrs + i, scale, prior, out + i);
    }

    // Takes the old messages out of the beliefs and works out the new ones. `parity` has the sign
    // of what the inputs must add up to. The sign of the result marks unsatisfied checks.
    static HWY_INLINE vec absorb(const value* beliefs, const uint32_t* offsets,
                                 const value* messages, size_t degree, vec parity, value* scratch)
    {
        const tag d;
        const size_t lanes = hn::Lanes(d);
        const auto take = [&](size_t e) HWY_ATTR {
            const vec input =
                subtract(hn::LoadU(d, beliefs + offsets[e]), hn::Load(d, messages + e * lanes));
            hn::Store(input, d, scratch + (3 + e) * lanes);
            return input;
        };
        // Of each pair, only the weaker is ranked at once. Of the stronger ones, only the least is.
        magnitudes least[tracked];
        magnitudes stronger = hn::Set(magnitude_tag(), 255);
        for (auto& m : least)
            m = stronger;
        if (degree % 2 != 0) {
            const vec input = take(degree - 1);
            parity = hn::Xor(parity, input);
            least[0] = size_of(input);
        }
        for (size_t e = 0; e + 1 < degree; e += 2) {
            const vec a = take(e);
            const vec b = take(e + 1);
            parity = hn::Xor(parity, hn::Xor(a, b));
            stronger = hn::Min(stronger, hn::Max(size_of(a), size_of(b)));
            rank<0>(least, hn::Min(size_of(a), size_of(b)));
        }
        rank<1>(least, stronger);
        const magnitudes last = least[tracked - 1];
        magnitudes others = hn::Max(
            hn::SaturatedSub(last, hn::Set(magnitude_tag(), degree > tracked ? rest_steps : 0)),
            hn::AverageRound(last, hn::Zero(magnitude_tag())));
        for (size_t i = tracked - 2; i > 0; --i)
            others = combine(others, least[i]);
        hn::Store(hn::BitCast(d, least[0]), d, scratch);
        hn::Store(message(others, parity), d, scratch + lanes);
        hn::Store(message(combine(others, least[0]), parity), d, scratch + 2 * lanes);
        return parity;
    }

    // Stores the new messages, and hands the new beliefs to sink(edge, belief).
    template <class Sink>
    static HWY_INLINE void emit(const value* scratch, value* messages, size_t degree,
                                const Sink& sink)
    {
        const tag d;
        const size_t lanes = hn::Lanes(d);
        const vec least = hn::Load(d, scratch);
        const vec to_least = hn::Load(d, scratch + lanes);
        const vec to_others = hn::Load(d, scratch + 2 * lanes);

#pragma GCC unroll 2
        for (size_t e = 0; e < degree; ++e) {
            const vec input = hn::Load(d, scratch + (3 + e) * lanes);
            const vec support = hn::IfThenElse(hn::Eq(hn::Abs(input), least), to_least, to_others);
            const vec belief = add(input, with_sign_of(input, support));
            // Remember only what got past saturation. Taking out more than was put in would wear
            // strong beliefs down until they flip, which shows as an error floor.
            hn::Store(hn::Sub(belief, input), d, messages + e * lanes);
            sink(e, belief);
        }
    }

private:
    using magnitude_tag = hn::RebindToUnsigned<tag>;
    using magnitudes = hn::Vec<magnitude_tag>;

    // Finer steps follow sum-product more closely, but saturate sooner.
    static constexpr float steps_per_nat = 8;
    // Two messages can overrule any finite input.
    static constexpr float input_cap = 100;
    static constexpr uint8_t message_cap = 63;
    // The least reliable inputs of a check that count. Each costs an operation per edge.
    static constexpr size_t tracked = 4;
    // Taken off the last of them, to stand for the rest. Less is overconfident on checks whose
    // inputs are alike; more slows convergence.
    static constexpr uint8_t rest_steps = 6;

    template <class D>
    static HWY_INLINE void quantize_vector(D d, const float* llrs, float scale, float prior,
                                           value* out)
    {
        const auto raw = hn::LoadU(d, llrs);
        const auto llr = hn::Add(
            hn::IfThenZeroElse(hn::IsNaN(raw), hn::Mul(raw, hn::Set(d, scale))), hn::Set(d, prior));
        const auto steps = hn::Mul(hn::Abs(llr), hn::Set(d, steps_per_nat));
        // Whatever leans one way keeps its sign, so that corrections are counted exactly.
        auto size = hn::Max(hn::Min(steps, hn::Set(d, input_cap)), hn::Set(d, 1));
        size = hn::IfThenElse(hn::Eq(hn::Abs(raw), hn::Set(d, INFINITY)), hn::Set(d, known), size);
        size = hn::IfThenZeroElse(hn::Eq(llr, hn::Zero(d)), size);
        // Added to 1.5 * 2^23, a float is rounded to an integer in its lowest bits.
        const auto rounded = hn::Sub(hn::Set(d, 0x1.8p23F), hn::CopySignToAbs(size, llr));
        const hn::Rebind<uint8_t, D> narrow;
        hn::StoreU(hn::TruncateTo(narrow, hn::BitCast(hn::RebindToUnsigned<D>(), rounded)), narrow,
                   reinterpret_cast<uint8_t*>(out));
    }

    static HWY_INLINE magnitudes size_of(vec v) { return hn::BitCast(magnitude_tag(), hn::Abs(v)); }

    // Sorts `next` into the ascending list, from place `first` on.
    template <size_t first>
    static HWY_INLINE void rank(magnitudes (&least)[tracked], magnitudes next)
    {
        for (size_t i = first; i < tracked; ++i) {
            const magnitudes larger = hn::Max(least[i], next);
            least[i] = hn::Min(least[i], next);
            next = larger;
        }
    }

    static HWY_INLINE vec with_sign_of(vec sign, vec v)
    {
        return hn::IfThenElse(hn::Lt(sign, hn::Zero(tag())), hn::Neg(v), v);
    }

    static HWY_INLINE vec message(magnitudes size, vec parity)
    {
        return with_sign_of(
            parity, hn::BitCast(tag(), hn::Min(size, hn::Set(magnitude_tag(), message_cap))));
    }

    // ln(1 + e^-x) in steps.
    static HWY_INLINE magnitudes correction(magnitudes x)
    {
        const magnitude_tag d;
        alignas(16) static constexpr uint8_t table[16] = {6, 5, 4, 3, 3, 2, 2, 1,
                                                          1, 1, 1, 1, 0, 0, 0, 0};
        const auto index = hn::Min(hn::AverageRound(x, hn::Zero(d)), hn::Set(d, 15));
#if HWY_TARGET == HWY_SCALAR
        return hn::Set(d, table[hn::GetLane(index)]);
#else
        return hn::TableLookupBytes(hn::LoadDup128(d, table), index);
#endif
    }

    // min*(a, b) = min(a, b) + ln(1 + e^-(a + b)) - ln(1 + e^-|a - b|)
    static HWY_INLINE magnitudes combine(magnitudes a, magnitudes b)
    {
        const magnitudes low = hn::Min(a, b);
        return hn::SaturatedSub(hn::Add(low, correction(hn::SaturatedAdd(a, b))),
                                correction(hn::Sub(hn::Max(a, b), low)));
    }
};

} // namespace gr::shaping::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
