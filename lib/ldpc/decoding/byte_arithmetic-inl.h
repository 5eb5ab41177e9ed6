// SPDX-License-Identifier: GPL-3.0-or-later
// The fast arithmetic: 8-bit beliefs and messages, on which three check rules can take turns.
#if defined(SHAPING_BYTE_ARITHMETIC_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHAPING_BYTE_ARITHMETIC_INL_H
#undef SHAPING_BYTE_ARITHMETIC_INL_H
#else
#define SHAPING_BYTE_ARITHMETIC_INL_H
#endif

#include "ldpc/decoding/decoder_pass.h"
#include "ldpc/decoding/min_star-inl.h"
#include "ldpc/decoding/phi_sum-inl.h"
#include "ldpc/decoding/quantize-inl.h"

#include <utility>

HWY_BEFORE_NAMESPACE();
namespace gr::shaping::HWY_NAMESPACE {

// Updates `wide` vectors of checks side by side. Their messages lie edge by edge.
//
// A message is remembered as what it changed in the belief, which saturation may make less than
// was sent. An input can saturate too. Unless a rule `keeps_books` on that, a belief then drifts
// from the sum of its parts, and one with many checks may flip after some tens of iterations.
template <class Check>
class byte_rule : byte_lanes
{
    struct unchanged {
        HWY_INLINE vec operator()(vec old_message) const { return old_message; }
    };

public:
    HWY_INLINE byte_rule(size_t degree, size_t iteration)
        : d_degree(degree), d_allowance(all(Check::allowance(degree, iteration)))
    {
    }

    // Takes the old messages out of the beliefs, and leaves these inputs, modulo 256, in
    // `messages`, which may be the old ones. `parity` has the sign of what the inputs must add up
    // to. Afterwards its sign marks the unsatisfied checks.
    template <size_t wide, class Filter = unchanged>
    HWY_INLINE void absorb(const value* beliefs, const uint32_t* offsets, const value* old_messages,
                           value* messages, vec (&parity)[wide], value* scratch,
                           const Filter& filter = {}) const
    {
        const tag d;
        const uint32_t* const end = offsets + d_degree;
        value* inputs = scratch + Check::replies * wide * lanes;
        const auto next = [&](magnitudes(&size)[wide]) HWY_ATTR {
            const value* const from = beliefs + *offsets++;
#pragma GCC unroll 2
            for (size_t w = 0; w < wide; ++w, old_messages += lanes, messages += lanes) {
                const vec belief = hn::LoadU(d, from + w * lanes);
                const vec old = filter(hn::Load(d, old_messages));
                const vec input = hn::SaturatedSub(belief, old);
                hn::Store(Check::keeps_books ? hn::Sub(belief, old) : input, d, messages);
                if (Check::keeps_books)
                    hn::Store(input, d, std::exchange(inputs, inputs + lanes));
                parity[w] = hn::Xor(parity[w], input);
                size[w] = size_of(input);
            }
        };
        Check checks[wide];
        magnitudes a[wide], b[wide];
        const auto next_pair = [&]() HWY_ATTR {
            next(a);
            next(b);
#pragma GCC unroll 2
            for (size_t w = 0; w < wide; ++w)
                checks[w].take(a[w], b[w]);
        };

        next(a);
        if (d_degree % 2 == 0) {
            next(b);
#pragma GCC unroll 2
            for (size_t w = 0; w < wide; ++w)
                checks[w].start(a[w], b[w]);
        } else {
#pragma GCC unroll 2
            for (size_t w = 0; w < wide; ++w)
                checks[w].start(a[w]);
        }
        while (offsets != end)
            next_pair();
#pragma GCC unroll 2
        for (size_t w = 0; w < wide; ++w) {
            vec reply[Check::replies];
            checks[w].conclude(d_allowance, parity[w], reply);
#pragma GCC unroll 8
            for (size_t i = 0; i < Check::replies; ++i)
                hn::Store(reply[i], d, scratch + (i * wide + w) * lanes);
        }
    }

    // Replaces the inputs with the new messages, and hands the new beliefs to sink(edge, beliefs).
    template <size_t wide, class Sink>
    HWY_INLINE void emit(const value* scratch, value* messages, const Sink& sink) const
    {
        const tag d;
        vec reply[wide][Check::replies];
#pragma GCC unroll 16
        for (size_t i = 0; i < Check::replies * wide; ++i)
            reply[i % wide][i / wide] = hn::Load(d, scratch + i * lanes);
        const value* inputs = scratch + Check::replies * wide * lanes;
        size_t edge = 0;
        const auto next = [&]() HWY_ATTR {
            vec belief[wide];
#pragma GCC unroll 2
            for (size_t w = 0; w < wide; ++w, messages += lanes, inputs += lanes) {
                const vec wrapped = hn::Load(d, messages);
                const vec input = Check::keeps_books ? hn::Load(d, inputs) : wrapped;
                belief[w] = hn::SaturatedAdd(input, Check::message(reply[w], input));
                hn::Store(hn::Sub(belief[w], wrapped), d, messages);
            }
            sink(edge++, belief);
        };
        const size_t degree = d_degree;
        if (degree % 2 != 0)
            next();
        while (edge != degree) {
            next();
            next();
        }
    }

private:
    static constexpr size_t lanes = hn::MaxLanes(tag());

    size_t d_degree; // 1 or more
    magnitudes d_allowance;
};

struct byte_arithmetic : byte_lanes {
    template <effort which>
    using rule = byte_rule<std::conditional_t<which == effort::precise, phi_sum_check,
                                              min_star_check<which == effort::quick ? 2 : 4>>>;

    // Two vectors share their addresses and loops; more would not fit the registers.
    static constexpr size_t widest = hn::MaxLanes(tag()) >= 32 ? 2 : 1;

    // What absorb() leaves for emit(), for each vector.
    static size_t scratch_vectors(size_t degree) { return phi_sum_check::replies + degree; }

    static HWY_INLINE vec add(vec a, vec b) { return hn::SaturatedAdd(a, b); }
    static HWY_INLINE vec subtract(vec a, vec b) { return hn::SaturatedSub(a, b); }

    // The belief with less of what was received, unless that was known.
    static HWY_INLINE vec softened(vec belief, vec received)
    {
        const vec half = with_sign_of(received, as_signed(hn::ShiftRight<1>(size_of(received))));
        const auto agree = hn::Gt(with_sign_of(belief, received), hn::Set(tag(), known - 1));
        return hn::IfThenElse(agree, belief, subtract(belief, half));
    }

    // A `lone` bit is in one check only, whose message must be able to overrule it.
    static HWY_NOINLINE void quantize(const float* llrs, size_t count, float scale, float prior,
                                      bool lone, value* out)
    {
        constexpr value lone_cap = 40;
        quantizer(scale, prior, lone ? lone_cap : input_cap)(llrs, count, out);
    }
};

} // namespace gr::shaping::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
