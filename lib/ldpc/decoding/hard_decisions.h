// SPDX-License-Identifier: GPL-3.0-or-later
// Bits in place of soft bits. Taken as they are, each 0 would be an erasure among ones.
#pragma once

#include <algorithm>

namespace gr::shaping {

template <class Item>
bool are_bits(const Item* values, size_t count, Item one = 1)
{
    return std::all_of(values, values + count, [one](Item x) { return x == 0 || x == one; });
}

// Zeros alone are no hard decisions: they are also what a dead input gives.
template <class Item>
bool are_hard_decisions(const Item* values, size_t count, Item one = 1)
{
    return are_bits(values, count, one) && std::find(values, values + count, one) != values + count;
}

template <class Item>
void soften_bits(const Item* bits, size_t count, float* llrs, float size = 1)
{
    std::transform(bits, bits + count, llrs, [size](Item bit) { return bit != 0 ? size : -size; });
}

} // namespace gr::shaping
