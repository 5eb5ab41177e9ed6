// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/bp_decoder.h>

#include <algorithm>
#include <vector>

namespace gr::shaping {

// Runs decode(bits) on a frame that has failed. Unless that succeeds, the first result stands, and
// so does its guess in the k bits of `data`.
template <class Decode>
decode_result second_try(const decode_result& first, uint8_t* data, size_t k, const Decode& decode)
{
    std::vector<uint8_t> bits(k);
    const decode_result second = decode(bits.data());
    if (!second.success)
        return first;
    std::copy(bits.begin(), bits.end(), data);
    return second;
}

} // namespace gr::shaping
