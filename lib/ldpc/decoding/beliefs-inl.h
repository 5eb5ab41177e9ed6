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

#include <boost/endian/conversion.hpp>
#include <hwy/aligned_allocator.h>
#include <hwy/highway.h>

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::shaping::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class Arithmetic>
struct beliefs {
    using value = typename Arithmetic::value;
    using tag = typename Arithmetic::tag;
    using vec = typename Arithmetic::vec;
    using array = hwy::AlignedFreeUniquePtr<value[]>;

    static constexpr size_t lanes = hn::MaxLanes(tag());

    // action(), with the type of that rule as a null pointer.
    template <class Action>
    static HWY_INLINE size_t with_rule(effort which, const Action& action)
    {
        using A = Arithmetic;
        if (which == effort::quick)
            return action(static_cast<typename A::template rule<effort::quick>*>(nullptr));
        if (which == effort::careful)
            return action(static_cast<typename A::template rule<effort::careful>*>(nullptr));
        return action(static_cast<typename A::template rule<effort::precise>*>(nullptr));
    }

    // Zeroed, with a vector to spare.
    static array allocate(size_t count)
    {
        array result = hwy::AllocateAligned<value>(count + lanes);
        if (!result)
            throw std::bad_alloc();
        std::fill_n(result.get(), count + lanes, 0);
        return result;
    }

    // The beliefs of `count` sent columns from `first` on.
    static void from_frame(const code_structure& code, const soft_frame& frame, size_t first,
                           size_t count, bool lone, value* out)
    {
        if (first < frame.first_column) {
            const size_t unsent = std::min(count, frame.first_column - first);
            const float nothing = 0;
            Arithmetic::quantize(&nothing, 1, 1, frame.prior_llr, lone, out);
            std::fill_n(out, unsent, *out);
            if (unsent == count)
                return;
            first += unsent;
            count -= unsent;
            out += unsent;
        }
        const float* const llrs = frame.llrs + (first - frame.first_column);
        const size_t data = std::min(count, code.k - std::min(first, code.k));
        if (data > 0)
            Arithmetic::quantize(llrs, data, frame.scale, frame.prior_llr, lone, out);
        if (data == count)
            return;
        if (frame.checks != nullptr) {
            const uint8_t* HWY_RESTRICT const bits = frame.checks + (first + data - code.k);
            for (size_t i = 0; i < count - data; ++i)
                out[data + i] = (bits[i] & 1) != 0 ? -Arithmetic::known : Arithmetic::known;
        } else {
            Arithmetic::quantize(llrs + data, count - data, frame.scale, 0, lone, out + data);
        }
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

    // Bit i is the sign bit of lane i.
    static HWY_INLINE uint64_t negative_bits(vec v)
    {
        const hn::RebindToSigned<tag> d;
        uint8_t bytes[8] = {};
        hn::StoreMaskBits(d, hn::Lt(hn::BitCast(d, v), hn::Zero(d)), bytes);
        return boost::endian::load_little_u64(bytes);
    }

    // decoded(i) points to the beliefs from i on.
    template <class Decoded>
    static HWY_INLINE void compare(const value* received, const Decoded decoded, size_t count,
                                   comparison& result)
    {
        const tag d;
        const vec zero = hn::Zero(d);
        size_t corrected = 0;
        vec strongest = zero; // of those that were corrected
        auto undecided = hn::FirstN(d, 0);
        const auto look_at = [&](vec before, vec after) HWY_ATTR {
            const auto flipped = hn::Lt(Arithmetic::with_sign_of(after, before), zero);
            corrected += hn::CountTrue(d, flipped);
            strongest = hn::Max(strongest, hn::IfThenElseZero(flipped, hn::Abs(before)));
            undecided = hn::Or(undecided, hn::Eq(after, zero));
        };
        size_t i = 0;
        for (; i + lanes <= count; i += lanes)
            look_at(hn::Load(d, received + i), hn::LoadU(d, decoded(i)));
        if (i < count) {
            const auto real = hn::FirstN(d, count - i);
            look_at(hn::IfThenElseZero(real, hn::Load(d, received + i)),
                    hn::IfThenElse(real, hn::LoadU(d, decoded(i)), hn::Set(d, 1)));
        }
        result.corrected += corrected;
        result.contradicts_known_bit |=
            !hn::AllFalse(d, hn::Eq(strongest, hn::Set(d, Arithmetic::known)));
        result.undecided |= !hn::AllFalse(d, undecided);
    }

    template <class Decoded, size_t width = lanes>
    static HWY_INLINE void decide(const Decoded decoded, size_t count, uint8_t* bits)
    {
        if constexpr (sizeof(value) == 1 && width >= 8) {
            if (count < width)
                return decide<Decoded, width / 2>(decoded, count, bits);
            const hn::CappedTag<value, width> d;
            const hn::RebindToUnsigned<decltype(d)> bytes;
            for (size_t next = 0; next < count; next += width) {
                const size_t i = std::min(next, count - width); // the last vector overlaps
                hn::StoreU(hn::ShiftRight<7>(hn::BitCast(bytes, hn::LoadU(d, decoded(i)))), bytes,
                           bits + i);
            }
        } else {
            for (size_t i = 0; i < count; ++i)
                bits[i] = *decoded(i) < 0 ? 1 : 0;
        }
    }
};

} // namespace gr::shaping::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
