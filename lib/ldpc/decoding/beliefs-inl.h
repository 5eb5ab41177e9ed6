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
#include "ldpc/decoding/decoder_pass.h"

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
        Rule::quantize(frame.llrs, k, frame.scale, frame.prior_llr, out);
        if (const uint8_t* bits = frame.checks) {
            for (size_t i = 0; i < checks; ++i)
                out[k + i] = Rule::known - 2 * Rule::known * (bits[i] & 1);
        } else {
            Rule::quantize(frame.llrs + k, checks, frame.scale, 0, out + k);
        }
        std::fill_n(out + k + checks, code.matrix.punctured, 0);
        out[code.matrix.columns] = Rule::known;
    }

    static void transpose(const value* in, size_t rows, size_t columns, value* out)
    {
        if constexpr (sizeof(value) == 1) {
            shaping::transpose_bytes(reinterpret_cast<const uint8_t*>(in), columns, rows, columns,
                                     reinterpret_cast<uint8_t*>(out), rows);
        } else {
            for (size_t c = 0; c < columns; ++c)
                for (size_t r = 0; r < rows; ++r)
                    out[c * rows + r] = in[r * columns + c];
        }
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
        size_t corrected = 0;
        auto contradicts = hn::FirstN(d, 0);
        auto undecided = contradicts;
        for (size_t i = 0; i < count; i += lanes) {
            const vec before = hn::Load(d, received + i);
            const vec after = hn::Load(d, decoded + i);
            auto flipped = hn::Or(hn::And(hn::Lt(before, hn::Zero(d)), hn::Gt(after, hn::Zero(d))),
                                  hn::And(hn::Gt(before, hn::Zero(d)), hn::Lt(after, hn::Zero(d))));
            auto zero = hn::Eq(after, hn::Zero(d));
            if (count - i < lanes) {
                flipped = hn::And(flipped, hn::FirstN(d, count - i));
                zero = hn::And(zero, hn::FirstN(d, count - i));
            }
            corrected += hn::CountTrue(d, flipped);
            contradicts = hn::Or(
                contradicts, hn::And(flipped, hn::Eq(hn::Abs(before), hn::Set(d, Rule::known))));
            undecided = hn::Or(undecided, zero);
        }
        result.corrected += corrected;
        result.contradicts_known_bit |= !hn::AllFalse(d, contradicts);
        result.undecided |= !hn::AllFalse(d, undecided);
    }

    static HWY_INLINE void decide(const value* HWY_RESTRICT from, size_t count,
                                  uint8_t* HWY_RESTRICT bits)
    {
        if constexpr (sizeof(value) == 1) {
            const hn::RebindToUnsigned<tag> d;
            if (count >= lanes) { // the last vector overlaps the one before
                for (size_t next = 0; next < count; next += lanes) {
                    const size_t i = std::min(next, count - lanes);
                    hn::StoreU(hn::ShiftRight<7>(hn::BitCast(d, hn::LoadU(tag(), from + i))), d,
                               bits + i);
                }
                return;
            }
        }
        for (size_t i = 0; i < count; ++i)
            bits[i] = from[i] < 0 ? 1 : 0;
    }
};

} // namespace gr::shaping::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
