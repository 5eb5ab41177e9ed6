// SPDX-License-Identifier: GPL-3.0-or-later
#include "matching/sphere_coder.h"

#include "common/require.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::shaping {
namespace {

// Boost's integers take several times as long over so few limbs.
using number = std::array<uint64_t, sphere_table::max_length * 5 / 64 + 1>;

void add(uint64_t* sum, const uint64_t* term, size_t limbs)
{
    uint64_t carry = 0;
    for (size_t i = 0; i < limbs; ++i) {
        const uint64_t part = term[i] + carry;
        carry = (part < carry ? 1 : 0) + ((sum[i] += part) < part ? 1 : 0);
    }
}

// Unless that would leave less than nothing.
bool subtract(uint64_t* rest, const uint64_t* term, size_t limbs)
{
    size_t top = limbs - 1;
    while (top > 0 && rest[top] == term[top])
        --top;
    if (rest[top] < term[top])
        return false;
    uint64_t borrow = 0;
    for (size_t i = 0; i < limbs; ++i) {
        const uint64_t part = term[i] + borrow;
        borrow = (part < borrow ? 1 : 0) + (rest[i] < part ? 1 : 0);
        rest[i] -= part;
    }
    return true;
}

} // namespace

sphere_table::sphere_table(size_t symbols, size_t length) : d_symbols(symbols), d_length(length)
{
    require(length >= 1 && length <= max_length, "block_length is ", length,
            "; for ess it must be from 1 to ", max_length);
    while (size_t{1} << d_symbol_bits < symbols)
        ++d_symbol_bits;
    d_stride = limbs(length);
    d_column = (length + 1) * d_stride;
}

void sphere_table::reach(size_t limit)
{
    require(limit < max_bytes / sizeof(uint64_t) / d_column, "sphere shaping of ", d_symbols,
            " amplitudes in blocks of ", d_length, " needs a table past the limit of ",
            max_bytes >> 20, " MiB at this rate; use shorter blocks, or ccdm");
    for (size_t next = d_counts.size() / d_column; next <= limit; ++next) {
        d_counts.resize(d_counts.size() + d_column);
        uint64_t* const column = &d_counts[next * d_column];
        column[0] = 1;
        for (size_t length = 1; length <= d_length; ++length)
            for (size_t symbol = 0; symbol < d_symbols && weight_of(symbol) <= next; ++symbol)
                add(column + length * d_stride, count(length - 1, next - weight_of(symbol)),
                    limbs(length));
    }
}

size_t sphere_table::limit_for(size_t length, size_t bits)
{
    size_t limit = 0;
    for (reach(limit); whole_bits(length, limit) < bits; reach(limit))
        ++limit;
    return limit;
}

size_t sphere_table::whole_bits(size_t length, size_t limit) const
{
    const uint64_t* const value = count(length, limit);
    size_t top = limbs(length) - 1;
    while (value[top] == 0)
        --top;
    return 64 * top + 63 - __builtin_clzll(value[top]);
}

void sphere_coder::match_at(const uint8_t* bits, size_t position, uint8_t* symbols) const
{
    const sphere_table& table = *d_table;
    number index;
    std::fill_n(index.begin(), table.limbs(d_length), 0);
    for (size_t left = d_bits; left > 0;) {
        const size_t size = (left - 1) % 32 + 1;
        left -= size;
        index[left / 64] |= peek_bits(bits, position) >> (64 - size) << left % 64;
        position += size;
    }
    size_t limit = d_limit;
    for (size_t rest = d_length; rest-- > 0;) {
        size_t symbol = 0;
        while (subtract(index.data(), table.count(rest, limit), table.limbs(rest + 1)))
            limit -= ++symbol;
        *symbols++ = symbol;
    }
}

bool sphere_coder::dematch_to(const uint8_t* symbols, bit_writer& out) const
{
    const sphere_table& table = *d_table;
    const size_t limbs = table.limbs(d_length);
    number index;
    std::fill_n(index.begin(), limbs, 0);
    size_t limit = d_limit;
    for (size_t rest = d_length; rest-- > 0;) {
        const size_t symbol = *symbols++;
        if (symbol >= table.symbols() || weight_of(symbol) > limit)
            return false;
        for (size_t smaller = 0; smaller < symbol; limit -= ++smaller)
            add(index.data(), table.count(rest, limit), limbs);
    }
    for (size_t i = d_bits / 64; i < limbs; ++i)
        if (index[i] >> (i == d_bits / 64 ? d_bits % 64 : 0) != 0)
            return false;
    for (size_t left = d_bits; left > 0;) {
        const size_t size = (left - 1) % 32 + 1;
        left -= size;
        out.put(index[left / 64] >> left % 64 & UINT32_MAX, size);
    }
    return true;
}

bool sphere_coder::dematch(const uint8_t* symbols, uint8_t* word) const
{
    bit_writer out(word);
    return dematch_to(symbols, out);
}

// The blocks in use are the last one, and all that branch off it at a smaller symbol. In all
// blocks of one length and limit, each place has the same pmf.
std::vector<double> sphere_coder::pmf() const
{
    const sphere_table& table = *d_table;
    const auto share = [&](size_t length, size_t limit) {
        double sum = 0;
        for (size_t i = 0; i < table.limbs(length); ++i)
            sum += std::ldexp(static_cast<double>(table.count(length, limit)[i]),
                              static_cast<int>(64 * i) - static_cast<int>(d_bits));
        return sum;
    };
    const std::vector<uint8_t> ones(packed_buffer(d_bits).size(), 0xff);
    std::vector<uint8_t> last(d_length);
    match(ones.data(), last.data());

    std::vector<double> sums(table.symbols());
    double on_path = 1; // the share of the blocks that agree with the last one so far
    size_t limit = d_limit;
    for (size_t place = 0; place < d_length; ++place) {
        const size_t rest = d_length - 1 - place;
        for (size_t smaller = 0; smaller < last[place]; limit -= ++smaller) {
            sums[smaller] += share(rest, limit);
            on_path -= share(rest, limit);
            for (size_t s = 0; rest > 0 && s < sums.size() && weight_of(s) <= limit; ++s)
                sums[s] += static_cast<double>(rest) * share(rest - 1, limit - weight_of(s));
        }
        sums[last[place]] += std::max(on_path, 0.0);
    }
    for (double& sum : sums)
        sum /= static_cast<double>(d_length);
    return sums;
}

} // namespace gr::shaping
