// SPDX-License-Identifier: GPL-3.0-or-later
// What every memory layout does with arrays of beliefs, in any arithmetic.
#if defined(SHAPING_BELIEFS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHAPING_BELIEFS_INL_H
#undef SHAPING_BELIEFS_INL_H
#else
#define SHAPING_BELIEFS_INL_H
#endif

#include "common/bits.h"
#include "ldpc/byte_kernels.h"
#include "ldpc/decoder_pass.h"

#include <hwy/aligned_allocator.h>
#include <hwy/highway.h>

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::shaping::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class Rule>
struct beliefs {
    using value = typename Rule::value;
    using tag = typename Rule::tag;
    using vec = typename Rule::vec;
    using array = hwy::AlignedFreeUniquePtr<value[]>;

    static constexpr size_t lanes = hn::MaxLanes(tag());

    // Zeroed, with a vector to spare.
    static array allocate(size_t count)
    {
        array result = hwy::AllocateAligned<value>(count + lanes);
        if (!result)
            throw std::bad_alloc();
        std::fill_n(result.get(), count + lanes, 0);
        return result;
    }

    // One belief per column, and a known 0 after the last.
    static void from_frame(const code_structure& code, const soft_frame& frame, value* out)
    {
        const size_t k = code.k;
        const size_t checks = code.matrix.sent() - k;
        Rule::quantize(frame.llrs, k, frame.prior_llr, out);
        if (const uint8_t* bits = frame.checks) {
            for (size_t i = 0; i < checks; ++i)
                out[k + i] = (bits[i] & 1) != 0 ? -Rule::known : Rule::known;
        } else {
            Rule::quantize(frame.llrs + k, checks, 0, out + k);
        }
        std::fill_n(out + k + checks, code.matrix.punctured, 0);
        out[code.matrix.columns] = Rule::known;
    }

    // How many of the first `valid` lanes have their sign bit set.
    static HWY_INLINE size_t count_negative(vec v, size_t valid)
    {
        const hn::RebindToSigned<tag> d;
        auto negative = hn::Lt(hn::BitCast(d, v), hn::Zero(d));
        if (valid < lanes)
            negative = hn::And(negative, hn::FirstN(d, valid));
        return hn::CountTrue(d, negative);
    }

    static HWY_INLINE void compare(const value* received, const value* decoded, size_t count,
                                   comparison& result)
    {
        const tag d;
        for (size_t i = 0; i < count; i += lanes) {
            const auto valid = hn::FirstN(d, std::min(lanes, count - i));
            const vec before = hn::Load(d, received + i);
            const vec after = hn::Load(d, decoded + i);
            const auto flipped = hn::And(
                valid, hn::Or(hn::And(hn::Lt(before, hn::Zero(d)), hn::Gt(after, hn::Zero(d))),
                              hn::And(hn::Gt(before, hn::Zero(d)), hn::Lt(after, hn::Zero(d)))));
            const auto was_known = hn::Eq(hn::Abs(before), hn::Set(d, Rule::known));
            result.corrected += hn::CountTrue(d, flipped);
            result.contradicts_known_bit |= !hn::AllFalse(d, hn::And(flipped, was_known));
            result.undecided |= !hn::AllFalse(d, hn::And(valid, hn::Eq(after, hn::Zero(d))));
        }
    }

    static HWY_INLINE void decide(const value* HWY_RESTRICT from, size_t count,
                                  uint8_t* HWY_RESTRICT bits)
    {
        for (size_t i = 0; i < count; ++i)
            bits[i] = from[i] < 0 ? 1 : 0;
    }
};

} // namespace gr::shaping::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
