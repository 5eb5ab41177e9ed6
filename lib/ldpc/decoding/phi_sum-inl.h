// SPDX-License-Identifier: GPL-3.0-or-later
// The precise check rule: sum-product on 8-bit beliefs, within about a step.
//
// With Gallager's phi(x) = -ln tanh(x / 2), a message is phi of the sum of phi over the other
// inputs. The weakest input is sent just that. For the rest, the total T over all inputs gives
// T - ln(1 - 2 sinh(T) e^-x), which takes an input x back out of it.
#if defined(SHAPING_PHI_SUM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHAPING_PHI_SUM_INL_H
#undef SHAPING_PHI_SUM_INL_H
#else
#define SHAPING_PHI_SUM_INL_H
#endif

#include "ldpc/decoding/byte_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::shaping::HWY_NAMESPACE {

class phi_sum_check : byte_lanes
{
public:
    static constexpr size_t replies = 5;
    static constexpr bool keeps_books = true;

    HWY_INLINE phi_sum_check() {} // see min_star_check

    static uint8_t allowance(size_t /*degree*/, size_t /*iteration*/) { return 0; }

    HWY_INLINE void start(magnitudes first)
    {
        d_least = first;
        d_low = d_high = all(0);
    }

    HWY_INLINE void start(magnitudes a, magnitudes b)
    {
        start(hn::Min(a, b));
        add_phi(hn::Max(a, b));
    }

    HWY_INLINE void take(magnitudes a, magnitudes b)
    {
        for (const magnitudes next : {a, b}) {
            add_phi(hn::Max(d_least, next));
            d_least = hn::Min(d_least, next);
        }
    }

    HWY_INLINE void conclude(magnitudes /*allowance*/, vec parity, vec (&reply)[replies])
    {
        // 22 + ln(2 sinh T) - T
        alignas(16) static constexpr table reach = {4,  10, 15, 17, 18, 19, 20, 21,
                                                    21, 21, 21, 22, 22, 22, 22, 22};
        const magnitudes others = phi_of_sum();
        const magnitudes total = min_star(others, d_least);
        reply[0] = as_signed(d_least);
        reply[1] = as_signed(others);
        reply[2] = as_signed(total);
        reply[3] = as_signed(hn::Add(total, look_up(reach, total)));
        reply[4] = parity;
    }

    static HWY_INLINE vec message(const vec (&reply)[replies], vec input)
    {
        // -ln(1 - e^-d) for d = 22, 21, ... steps
        alignas(16) static constexpr table gain = {0, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4, 4};
        const magnitudes size = size_of(input);
        const vec to_other = hn::Add(
            reply[2], as_signed(look_up(
                          gain, hn::SaturatedSub(hn::BitCast(magnitude_tag(), reply[3]), size))));
        return within_room(hn::IfThenElse(hn::Eq(as_signed(size), reply[0]), reply[1], to_other),
                           input, reply[4]);
    }

private:
    // Sums have 16 bits, in units of 1/5400. Each table has what 15 more steps take off a byte of
    // phi, modulo 256.
    HWY_INLINE void add_phi(magnitudes size)
    {
        alignas(16) static constexpr table low_parts[5] = {
            {150, 254, 116, 9, 40, 176, 33, 53, 195, 177, 234, 98, 14, 230, 227, 0},
            {135, 193, 18, 121, 241, 123, 18, 181, 100, 28, 221, 165, 116, 72, 34, 0},
            {215, 185, 159, 136, 115, 97, 81, 67, 54, 43, 34, 25, 18, 11, 5, 0},
            {33, 28, 24, 21, 18, 15, 12, 10, 8, 7, 5, 4, 3, 2, 1, 0},
            {6, 5, 5, 4, 4, 3, 3, 2, 2, 2, 2, 2, 1, 1, 1, 0}};
        // The second has a 1 more, for a carry.
        alignas(16) static constexpr table high_parts[2] = {
            {80, 52, 37, 29, 23, 19, 15, 12, 10, 8, 6, 4, 3, 2, 1, 0},
            {7, 6, 6, 5, 4, 4, 4, 3, 3, 3, 2, 2, 2, 2, 2, 1}};
        magnitudes low = look_up(low_parts[0], size);
        magnitudes high = look_up(high_parts[0], size);
#pragma GCC unroll 4
        for (size_t part = 1; part < 5; ++part) {
            size = hn::SaturatedSub(size, all(15));
            low = hn::Add(low, look_up(low_parts[part], size));
            if (part == 1)
                high = hn::Add(high, look_up(high_parts[1], size));
        }
        const magnitudes sum = hn::Add(d_low, low);
        const auto no_carry = hn::Eq(sum, hn::SaturatedAdd(d_low, low));
        d_high =
            hn::SaturatedAdd(d_high, hn::Add(high, hn::VecFromMask(magnitude_tag(), no_carry)));
        d_low = sum;
    }

    // phi(s) is ln(2 / s) unless s is large. The logarithm is counted in half steps, 11.09 to the
    // octave, while the sum is shifted up to its top bit.
    HWY_INLINE magnitudes phi_of_sum() const
    {
        alignas(16) static constexpr table of_mantissa = {21, 20, 19, 18, 17, 17, 16, 15,
                                                          14, 14, 13, 13, 12, 12, 11, 10};
        // What to take off n = ln(2 / s) + 8 steps to get phi(s).
        alignas(16) static constexpr table deficit = {0, 1, 2, 3, 3, 4, 5, 5,
                                                      6, 6, 7, 7, 7, 7, 7, 8};
        const auto small = hn::Eq(d_high, all(0));
        magnitudes top = hn::IfThenElse(small, d_low, d_high);
        magnitudes halves = hn::IfThenElseZero(small, all(89));
        const auto shift = [&](uint8_t largest, magnitudes shifted, uint8_t worth) HWY_ATTR {
            const auto fits = hn::Eq(hn::Min(top, all(largest)), top);
            top = hn::IfThenElse(fits, shifted, top);
            halves = hn::Add(halves, hn::IfThenElseZero(fits, all(worth)));
        };
        shift(15,
              hn::Or(hn::ShiftLeft<4>(top), hn::ShiftRight<4>(hn::IfThenZeroElse(small, d_low))),
              44);
        shift(63, hn::ShiftLeft<2>(top), 22);
        shift(127, hn::Add(top, top), 11);
        halves = hn::Add(halves, look_up(of_mantissa, hn::And(hn::ShiftRight<3>(top), all(15))));
        const magnitudes steps = hn::AverageRound(hn::SaturatedSub(halves, all(23)), all(0));
        return capped(hn::Sub(steps, look_up(deficit, steps)));
    }

    magnitudes d_least;
    magnitudes d_low; // of the sum over all but the least
    magnitudes d_high;
};

} // namespace gr::shaping::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
