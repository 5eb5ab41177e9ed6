// SPDX-License-Identifier: GPL-3.0-or-later
// The exact arithmetic: sum-product in floats. It has the interface of byte_arithmetic, and is its
// own rule.
//
// An input of magnitude x has the odds e^-x of being wrong. A set of inputs is a pair (odd, even):
// the relative weights of an odd and of an even number of them being wrong. Joining sets takes
// only sums of products, so nothing cancels, however reliable the inputs are.
//
// exp and log are spelled out in IEEE operations, without fused multiply-add, so that every CPU
// gets the same bits. Their steps wait for each other, so the work on a check is cut into short
// loops, of which the CPU can overlap more rounds.
#if defined(SHAPING_SUM_PRODUCT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHAPING_SUM_PRODUCT_INL_H
#undef SHAPING_SUM_PRODUCT_INL_H
#else
#define SHAPING_SUM_PRODUCT_INL_H
#endif

#include "ldpc/byte_kernels.h"
#include "ldpc/decoding/decoder_pass.h"

#include <hwy/highway.h>

#include <algorithm>
#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace gr::shaping::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

struct sum_product {
    using value = float;
    using tag = hn::CappedTag<value, kernel_bytes / sizeof(value)>;
    using vec = hn::Vec<tag>;
    template <effort>
    using rule = sum_product;

    static constexpr size_t widest = 1;

    // Finite, so that beliefs can be subtracted; beyond the reach of all messages to one bit.
    static constexpr value known = 1e9F;

    static size_t scratch_vectors(size_t degree) { return 4 * degree + 1; }

    static HWY_INLINE vec add(vec a, vec b) { return hn::Add(a, b); }
    static HWY_INLINE vec subtract(vec a, vec b) { return hn::Sub(a, b); }

    static HWY_INLINE vec with_sign_of(vec sign, vec v)
    {
        return hn::Xor(v, hn::And(sign, hn::SignBit(tag())));
    }

    // Floats do not saturate so early.
    static HWY_INLINE vec softened(vec belief, vec /*received*/) { return belief; }

    static void quantize(const float* llrs, size_t count, float scale, float prior, bool /*lone*/,
                         value* out)
    {
        for (size_t i = 0; i < count; ++i) {
            const float llr = (std::isnan(llrs[i]) ? 0 : scale * llrs[i]) + prior;
            const float limit = std::isinf(llrs[i]) ? known : input_cap;
            out[i] = 0 - std::clamp(llr, -limit, limit);
        }
    }

    sum_product(size_t degree, size_t /*iteration*/) : d_degree(degree) {}

    HWY_INLINE void absorb(const value* beliefs, const uint32_t* offsets, const value* old_messages,
                           value* /*messages*/, vec (&parities)[1], value* scratch) const
    {
        vec& parity = parities[0];
        const tag d;
        const size_t lanes = hn::Lanes(d);
        for (size_t e = 0; e < d_degree; ++e) {
            value* kept = scratch + (1 + 4 * e) * lanes;
            const vec input =
                subtract(hn::LoadU(d, beliefs + offsets[e]), hn::Load(d, old_messages + e * lanes));
            hn::Store(input, d, kept);
            const power odds = as_power(hn::Min(hn::Abs(input), hn::Set(d, message_cap)));
            hn::Store(odds.rest, d, kept + lanes);
            hn::Store(odds.halvings, d, kept + 2 * lanes);
            parity = hn::Xor(parity, input);
        }
        weights before{hn::Zero(d), hn::Set(d, 1)};
        for (size_t e = 0; e < d_degree; ++e) {
            value* kept = scratch + (1 + 4 * e) * lanes;
            const vec odds = value_of({hn::Load(d, kept + lanes), hn::Load(d, kept + 2 * lanes)});
            hn::Store(odds, d, kept + lanes);
            hn::Store(before.odd, d, kept + 2 * lanes);
            hn::Store(before.even, d, kept + 3 * lanes);
            before = extend(before, odds, e);
        }
        parity = hn::CopySignToAbs(hn::Set(d, 1), parity);
        hn::Store(parity, d, scratch);
    }

    template <size_t wide, class Sink>
    HWY_INLINE void emit(const value* scratch, value* messages, const Sink& sink) const
    {
        const tag d;
        const size_t lanes = hn::Lanes(d);
        const vec parity = hn::Load(d, scratch);
        weights after{hn::Zero(d), hn::Set(d, 1)};
        for (size_t e = d_degree; e-- > 0;) {
            const value* kept = scratch + (1 + 4 * e) * lanes;
            const weights before{hn::Load(d, kept + 2 * lanes), hn::Load(d, kept + 3 * lanes)};
            const vec odd =
                hn::Add(hn::Mul(before.odd, after.even), hn::Mul(before.even, after.odd));
            const vec even =
                hn::Add(hn::Mul(before.even, after.even), hn::Mul(before.odd, after.odd));
            hn::Store(hn::Div(even, hn::Max(odd, hn::Set(d, least_odds))), d, messages + e * lanes);
            after = extend(after, hn::Load(d, kept + lanes), e);
        }
        for (size_t e = d_degree; e-- > 0;) {
            const vec input = hn::Load(d, scratch + (1 + 4 * e) * lanes);
            const vec size = log(hn::Load(d, messages + e * lanes));
            const vec message = hn::CopySign(size, hn::Xor(parity, input));
            hn::Store(message, d, messages + e * lanes);
            const vec belief[wide] = {add(input, message)};
            sink(e, belief);
        }
    }

private:
    struct weights {
        vec odd;
        vec even;
    };

    // Keeps products of two odds clear of denormal numbers, which are slow.
    static constexpr float message_cap = 40;
    static constexpr float least_odds = 4e-18F;
    // A finite input stays within reach of the messages: only infinity means known.
    static constexpr float input_cap = 30;
    static constexpr float ln2 = 0.69314718F;

    static HWY_INLINE weights extend(const weights& set, vec odds, size_t edge)
    {
        const weights larger{hn::Add(set.odd, hn::Mul(odds, set.even)),
                             hn::Add(set.even, hn::Mul(odds, set.odd))};
        if (edge % 32 != 31) // each input can double the weights
            return larger;
        return {hn::Div(larger.odd, larger.even), hn::Set(tag(), 1)};
    }

    static HWY_INLINE vec horner(vec x, vec higher, float coefficient)
    {
        return hn::Add(hn::Mul(x, higher), hn::Set(tag(), coefficient));
    }

    // e^-x = 2^-i e^r with |r| <= ln(2) / 2
    struct power {
        vec rest;     // r
        vec halvings; // i, as an integer in the bits of an exponent
    };

    static HWY_INLINE power as_power(vec x)
    {
        const tag d;
        const hn::RebindToSigned<tag> di;
        const auto i = hn::ConvertTo(di, horner(x, hn::Set(d, 1 / ln2), 0.5F));
        return {hn::Sub(hn::Mul(hn::ConvertTo(d, i), hn::Set(d, ln2)), x),
                hn::BitCast(d, hn::ShiftLeft<23>(i))};
    }

    // By the series of e^r.
    static HWY_INLINE vec value_of(const power& p)
    {
        const tag d;
        const hn::RebindToSigned<tag> di;
        const vec r = p.rest;
        vec series = horner(r, hn::Set(d, 1.F / 120), 1.F / 24);
        series = horner(r, horner(r, horner(r, horner(r, series, 1.F / 6), 0.5F), 1), 1);
        return hn::BitCast(d, hn::Sub(hn::BitCast(di, series), hn::BitCast(di, p.halvings)));
    }

    // ln x = i ln 2 + 2 atanh((m - 1) / (m + 1)) with m within a factor sqrt(2) of 1.
    static HWY_INLINE vec log(vec x)
    {
        const tag d;
        const hn::RebindToSigned<tag> di;
        constexpr int32_t sqrt_half_bits = 0x3f3504f3;
        const auto bits = hn::BitCast(di, x);
        const auto i = hn::ShiftRight<23>(hn::Sub(bits, hn::Set(di, sqrt_half_bits)));
        const vec m = hn::BitCast(d, hn::Sub(bits, hn::ShiftLeft<23>(i)));
        const vec s = hn::Div(hn::Sub(m, hn::Set(d, 1)), hn::Add(m, hn::Set(d, 1)));
        const vec s2 = hn::Mul(s, s);
        const vec series = horner(s2, horner(s2, hn::Set(d, 2.F / 5), 2.F / 3), 2);
        return hn::Add(hn::Mul(hn::ConvertTo(d, i), hn::Set(d, ln2)), hn::Mul(s, series));
    }

    size_t d_degree;
};

} // namespace gr::shaping::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
