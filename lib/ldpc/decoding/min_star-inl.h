// SPDX-License-Identifier: GPL-3.0-or-later
// The quick and the careful check rule: two message magnitudes per check, from its weakest inputs.
// They join the lambda-min rule of Guilloud, Boutillon and Danger to the A-min* rule of Jones,
// Vallés, Smith and Villasenor.
//
// The weakest input is sent the min* of the next ones; every other input is sent the min* of those
// and the weakest. Including an input in its own message errs low, and leaving out the reliable
// inputs errs high.
#if defined(SHAPING_MIN_STAR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHAPING_MIN_STAR_INL_H
#undef SHAPING_MIN_STAR_INL_H
#else
#define SHAPING_MIN_STAR_INL_H
#endif

#include "ldpc/decoding/byte_lanes-inl.h"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::shaping::HWY_NAMESPACE {

// Each of the `tracked` inputs costs an operation per edge.
template <size_t tracked>
class min_star_check : byte_lanes
{
public:
    static constexpr size_t replies = tracked > 2 ? 4 : 3;
    static constexpr bool keeps_books = tracked > 2;

    // GCC compiles an implicit one without the target's instructions, which NEON's vectors need.
    HWY_INLINE min_star_check() {}

    // The rest of the inputs are stood for by taking this off the last tracked one. Less is
    // overconfident where inputs are alike, as they are at first; more slows convergence.
    static uint8_t allowance(size_t degree, size_t iteration)
    {
        if (degree <= tracked)
            return 0;
        if (tracked > 2)
            return degree > 8 ? 6 : 3;
        if (degree <= 4 && iteration >= 8)
            return 1; // more would hold back the last bits of a long staircase
        const size_t at_first = std::min<size_t>(degree / 2 + 2, 10);
        return iteration == 0 ? at_first : (at_first * (iteration < 3 ? 5 : 3) + 4) / 8;
    }

    HWY_INLINE void start(magnitudes first)
    {
        for (magnitudes& m : d_least)
            m = all(255);
        d_stronger = all(255);
        d_least[0] = first;
    }

    HWY_INLINE void start(magnitudes a, magnitudes b)
    {
        start(hn::Min(a, b));
        stronger() = hn::Max(a, b);
    }

    // Of each pair, only the weaker is ranked at once. Of the stronger ones, only the least is.
    HWY_INLINE void take(magnitudes a, magnitudes b)
    {
        stronger() = hn::Min(stronger(), hn::Max(a, b));
        rank<0>(hn::Min(a, b));
    }

    HWY_INLINE void conclude(magnitudes allowance, vec parity, vec (&reply)[replies])
    {
        if (tracked > 2)
            rank<1>(d_stronger);
        const magnitudes last = d_least[tracked - 1];
        magnitudes others =
            hn::Max(hn::SaturatedSub(last, allowance), hn::AverageRound(last, all(0)));
        for (size_t i = tracked - 2; i > 0; --i)
            others = min_star(others, d_least[i]);
        others = capped(others);
        reply[0] = as_signed(d_least[0]);
        reply[1] = as_signed(others);
        reply[2] = as_signed(min_star(others, d_least[0]));
        if constexpr (keeps_books) {
            reply[3] = parity;
        } else {
            reply[1] = with_sign_of(parity, reply[1]);
            reply[2] = with_sign_of(parity, reply[2]);
        }
    }

    static HWY_INLINE vec message(const vec (&reply)[replies], vec input)
    {
        const vec size = hn::IfThenElse(hn::Eq(hn::Abs(input), reply[0]), reply[1], reply[2]);
        if constexpr (keeps_books)
            return within_room(size, input, reply[3]);
        else
            return with_sign_of(input, size);
    }

private:
    HWY_INLINE magnitudes& stronger() { return tracked > 2 ? d_stronger : d_least[1]; }

    // Sorts `next` into the ascending list, from place `first` on.
    template <size_t first>
    HWY_INLINE void rank(magnitudes next)
    {
        for (size_t i = first; i < tracked; ++i) {
            const magnitudes larger = hn::Max(d_least[i], next);
            d_least[i] = hn::Min(d_least[i], next);
            next = larger;
        }
    }

    magnitudes d_least[tracked];
    magnitudes d_stronger;
};

} // namespace gr::shaping::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
