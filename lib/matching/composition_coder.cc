// SPDX-License-Identifier: GPL-3.0-or-later
#include "matching/composition_coder.h"

#include "common/bits.h"

#include <algorithm>
#include <array>
#include <numeric>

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

// Where a word lies in an interval that narrows.
class word_point
{
public:
    word_point(const uint8_t* word, size_t bits) : d_word(word), d_bits(bits), d_point(next_digit())
    {
    }

    uint64_t width() const { return d_width; }
    uint64_t point() const { return d_point; } // from the start of the interval

    void narrow(uint64_t start, uint64_t width)
    {
        d_point -= start;
        d_width = width;
        if (d_width < digit) {
            d_width <<= 32;
            d_point = d_point << 32 | next_digit();
        }
    }

private:
    uint64_t next_digit()
    {
        const size_t bits = std::min<size_t>(d_bits - d_position, 32);
        const uint64_t value = peek_bits(d_word, d_position) >> 32 & ~((digit - 1) >> bits);
        d_position += bits;
        return value;
    }

    const uint8_t* d_word;
    size_t d_bits;
    size_t d_position = 0;
    uint64_t d_width = digit;
    uint64_t d_point;
};

// An interval that narrows. Its start is an integer part, then digits that may still owe a carry.
class interval
{
public:
    // `digits` has room for the word and 8 more.
    explicit interval(uint64_t* digits) : d_digits(digits), d_last(digits) {}

    uint64_t width() const { return d_width; }

    void narrow(uint64_t start, uint64_t width)
    {
        add(start);
        d_width = width;
        if (d_width < digit) {
            d_width <<= 32;
            shift();
        }
    }

    // The word is the last point of the interval, cut short, if that is still inside.
    bool find_word(size_t bits, uint8_t* word)
    {
        add(d_width - 1);
        shift();
        shift();
        const size_t count = d_last - d_digits - 1;
        auto end = packed_buffer(32 * count);
        for (size_t i = count; i > 0; --i) {
            d_digits[i - 1] += d_digits[i] >> 32;
            boost::endian::store_big_u32(&end[4 * (i - 1)], static_cast<uint32_t>(d_digits[i]));
        }
        uint64_t cut = 0;
        for (size_t bit = bits; bit < 32 * count; ++bit) {
            if (cut >> 63 != 0)
                return false;
            cut = cut << 1 | bit_at(end.data(), bit);
        }
        std::copy_n(end.begin(), bytes_for(bits), word);
        return cut < d_width;
    }

private:
    void add(uint64_t value) { d_carries += (d_low += value) < value ? 1 : 0; }
    void shift()
    {
        *d_last++ = (d_carries << 32) + (d_low >> 32);
        d_low <<= 32;
        d_carries = 0;
    }

    uint64_t* d_digits;
    uint64_t* d_last; // d_low has this digit and the next
    uint64_t d_low = 0;
    uint64_t d_carries = 0;
    uint64_t d_width = digit;
};

// How many of the symbols that are left lie below each value.
class symbols_left
{
public:
    explicit symbols_left(const composition& counts) : d_kinds(counts.size())
    {
        std::partial_sum(counts.begin(), counts.end(), d_below.begin() + 1);
    }

    uint32_t below(size_t symbol) const { return d_below[symbol]; }
    uint32_t all() const { return d_below[d_kinds]; }

    // Where the symbol's part of an interval starts. The last that is left gets the remainder.
    uint64_t start(size_t symbol, uint64_t width, uint64_t reciprocal) const
    {
        return below(symbol) == all() ? width : scaled(width, below(symbol) * reciprocal);
    }

    void take(size_t symbol)
    {
        for (size_t other = 1; other <= d_kinds; ++other)
            d_below[other] -= other > symbol ? 1 : 0;
    }

private:
    size_t d_kinds;
    std::array<uint32_t, word_coder::max_symbols + 1> d_below{};
};

} // namespace

// What rounding down leaves goes to the largest remainders, and among equal ones to the first.
composition apportion(const std::vector<uint64_t>& weights, size_t length)
{
    const uint64_t sum = std::accumulate(weights.begin(), weights.end(), uint64_t{0});
    composition counts;
    std::vector<uint64_t> remainders;
    size_t left = length;
    for (const uint64_t weight : weights) {
        left -= counts.emplace_back(weight * length / sum);
        remainders.push_back(weight * length % sum);
    }
    for (; left > 0; --left) {
        const auto largest = std::max_element(remainders.begin(), remainders.end());
        ++counts[largest - remainders.begin()];
        *largest = 0;
    }
    return counts;
}

// floor(log2) of 31/32 of the number of blocks, in a floating point that rounds down. The
// thirty-second is the margin for the rounding of the intervals.
size_t word_bits_for(const composition& counts)
{
    uint64_t mantissa = uint64_t{31} << 36;
    int64_t exponent = -1; // of its top bit, which is bit 40
    size_t placed = counts[0];
    for (size_t symbol = 1; symbol < counts.size(); ++symbol) {
        for (size_t i = 1; i <= counts[symbol]; ++i) {
            mantissa = mantissa * ++placed / i;
            for (; mantissa >> 41 != 0; mantissa >>= 1)
                ++exponent;
        }
    }
    return std::max<int64_t>(exponent, 0);
}

composition_coder::composition_coder(composition counts)
    : d_counts(std::move(counts)), d_word_bits(word_bits_for(d_counts)),
      d_reciprocal(std::accumulate(d_counts.begin(), d_counts.end(), size_t{0}))
{
    for (size_t place = 0; place < d_reciprocal.size(); ++place)
        d_reciprocal[place] = UINT64_MAX / (d_reciprocal.size() - place);
}

std::vector<double> composition_coder::pmf() const
{
    std::vector<double> shares(d_counts.begin(), d_counts.end());
    for (double& share : shares)
        share /= static_cast<double>(length());
    return shares;
}

void composition_coder::match(const uint8_t* word, uint8_t* symbols) const
{
    if (d_counts.size() == 2)
        return match_binary(word, symbols);
    word_point at(word, d_word_bits);
    symbols_left left(d_counts);
    for (const uint64_t reciprocal : d_reciprocal) {
        size_t symbol = 0;
        uint64_t start = 0;
        uint64_t end = 0;
        for (; (end = left.start(symbol + 1, at.width(), reciprocal)) <= at.point(); ++symbol)
            start = end;
        at.narrow(start, end - start);
        left.take(symbol);
        *symbols++ = symbol;
    }
}

bool composition_coder::dematch(const uint8_t* symbols, uint8_t* word) const
{
    if (d_counts.size() == 2)
        return dematch_binary(symbols, word);
    std::vector<uint64_t> digits(d_word_bits / 32 + 8);
    interval range(digits.data());
    symbols_left left(d_counts);
    for (const uint64_t reciprocal : d_reciprocal) {
        const size_t symbol = *symbols++;
        if (symbol >= d_counts.size() || left.below(symbol) == left.below(symbol + 1))
            return false;
        const uint64_t start = left.start(symbol, range.width(), reciprocal);
        range.narrow(start, left.start(symbol + 1, range.width(), reciprocal) - start);
        left.take(symbol);
    }
    return range.find_word(d_word_bits, word);
}

// The same for two symbols. Those are too random for branches, so both loops choose with masks.
void composition_coder::match_binary(const uint8_t* word, uint8_t* symbols) const
{
    const uint64_t* const reciprocal = d_reciprocal.data();
    const size_t length = d_reciprocal.size();
    word_point at(word, d_word_bits);
    uint64_t zeros = d_counts[0];
    size_t place = 0;
    for (; place + zeros < length; ++place) {
        const uint64_t split = scaled(at.width(), zeros * reciprocal[place]);
        const uint64_t if_zero = 0 - static_cast<uint64_t>(at.point() < split);
        symbols[place] = if_zero + 1;
        zeros += if_zero;
        at.narrow(split & ~if_zero, (split & if_zero) | ((at.width() - split) & ~if_zero));
    }
    std::fill(symbols + place, symbols + length, 0);
}

bool composition_coder::dematch_binary(const uint8_t* symbols, uint8_t* word) const
{
    const uint64_t* const reciprocal = d_reciprocal.data();
    const size_t length = d_reciprocal.size();
    uint32_t ones = 0;
    for (size_t place = 0; place < length; ++place)
        ones += symbols[place] & 1;
    if (ones != d_counts[1])
        return false;

    std::vector<uint64_t> digits(d_word_bits / 32 + 8);
    interval range(digits.data());
    uint64_t zeros = d_counts[0];
    for (size_t place = 0; place + zeros < length; ++place) {
        const uint64_t split = scaled(range.width(), zeros * reciprocal[place]);
        const uint64_t if_one = 0 - static_cast<uint64_t>(symbols[place] & 1);
        zeros += ~if_one;
        range.narrow(split & if_one, (split & ~if_one) | ((range.width() - split) & if_one));
    }
    return range.find_word(d_word_bits, word);
}

} // namespace gr::shaping
