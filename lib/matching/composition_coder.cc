// SPDX-License-Identifier: GPL-3.0-or-later
#include "matching/composition_coder.h"

#include "common/bits.h"

#include <algorithm>

#ifndef __SIZEOF_INT128__
#include <boost/multiprecision/cpp_int.hpp>
#endif

namespace gr::shaping {
namespace {

#ifdef __SIZEOF_INT128__
__extension__ using wide = unsigned __int128;
#else
using wide = boost::multiprecision::uint128_t;
#endif

// The width of the interval stays at or above this, and grows by as much when it falls below.
constexpr uint64_t digit = uint64_t{1} << 32;

uint64_t scaled(uint64_t width, uint64_t fraction)
{
    return static_cast<uint64_t>(wide{width} * fraction >> 64);
}

// floor(log2) of 31/32 of the number of blocks, in a floating point that rounds down. The
// thirty-second is the margin for the rounding of the intervals.
size_t word_bits_for(size_t length, size_t ones)
{
    uint64_t mantissa = uint64_t{31} << 36;
    int64_t exponent = -1; // of its top bit, which is bit 40
    for (size_t i = 1; i <= ones; ++i) {
        mantissa = mantissa * (length - ones + i) / i;
        for (; mantissa >> 41 != 0; mantissa >>= 1)
            ++exponent;
    }
    return std::max<int64_t>(exponent, 0);
}

} // namespace

composition_coder::composition_coder(size_t length, size_t ones)
    : d_length(length), d_ones(ones), d_word_bits(word_bits_for(length, ones)), d_reciprocal(length)
{
    for (size_t place = 0; place < length; ++place)
        d_reciprocal[place] = UINT64_MAX / (length - place);
}

// Symbols are too random for branches, so both loops choose with masks.
void composition_coder::match(const uint8_t* word, uint8_t* symbols) const
{
    size_t position = 0;
    const auto next_digit = [&]() -> uint64_t {
        const size_t bits = std::min<size_t>(d_word_bits - position, 32);
        const uint64_t value = peek_bits(word, position) >> 32 & ~((digit - 1) >> bits);
        position += bits;
        return value;
    };
    const uint64_t* const reciprocal = d_reciprocal.data();
    const size_t length = d_length;
    uint64_t width = digit;
    uint64_t point = next_digit(); // from the start of the interval
    uint64_t zeros = length - d_ones;
    size_t place = 0;
    for (; place + zeros < length; ++place) {
        const uint64_t split = scaled(width, zeros * reciprocal[place]);
        const uint64_t if_zero = 0 - static_cast<uint64_t>(point < split);
        symbols[place] = if_zero + 1;
        zeros += if_zero;
        point -= split & ~if_zero;
        width = (split & if_zero) | ((width - split) & ~if_zero);
        if (width < digit) {
            width <<= 32;
            point = point << 32 | next_digit();
        }
    }
    std::fill(symbols + place, symbols + length, 0);
}

bool composition_coder::dematch(const uint8_t* symbols, uint8_t* word) const
{
    const size_t length = d_length;
    uint32_t ones = 0;
    for (size_t place = 0; place < length; ++place)
        ones += symbols[place] & 1;
    if (ones != d_ones)
        return false;

    // The start of the interval: an integer part, then digits that may still owe a carry.
    std::vector<uint64_t> digits(d_word_bits / 32 + 8);
    uint64_t* last = digits.data(); // `low` has this digit and the next
    uint64_t low = 0;
    uint64_t carries = 0;
    const auto add = [&](uint64_t value) { carries += (low += value) < value ? 1 : 0; };
    const auto shift = [&] {
        *last++ = (carries << 32) + (low >> 32);
        low <<= 32;
        carries = 0;
    };

    const uint64_t* const reciprocal = d_reciprocal.data();
    uint64_t width = digit;
    uint64_t zeros = length - d_ones;
    for (size_t place = 0; place + zeros < length; ++place) {
        const uint64_t split = scaled(width, zeros * reciprocal[place]);
        const uint64_t if_one = 0 - static_cast<uint64_t>(symbols[place] & 1);
        zeros += ~if_one;
        add(split & if_one);
        width = (split & ~if_one) | ((width - split) & if_one);
        if (width < digit) {
            width <<= 32;
            shift();
        }
    }
    add(width - 1);
    shift();
    shift();

    // The word is the last point of the interval, cut short, if that is still inside.
    const size_t count = last - digits.data() - 1;
    auto end = packed_buffer(32 * count);
    for (size_t i = count; i > 0; --i) {
        digits[i - 1] += digits[i] >> 32;
        boost::endian::store_big_u32(&end[4 * (i - 1)], static_cast<uint32_t>(digits[i]));
    }
    uint64_t cut = 0;
    for (size_t bit = d_word_bits; bit < 32 * count; ++bit) {
        if (cut >> 63 != 0)
            return false;
        cut = cut << 1 | bit_at(end.data(), bit);
    }
    std::copy_n(end.begin(), bytes_for(d_word_bits), word);
    return cut < width;
}

} // namespace gr::shaping
