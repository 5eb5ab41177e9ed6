// SPDX-License-Identifier: GPL-3.0-or-later
// Seeded random data for the tests and the benchmark.
#pragma once

#include <gnuradio/shaping/channel_model.h>
#include <gnuradio/shaping/ldpc_code.h>

#include "common/random.h"
#include "ldpc/code_structure.h"

#include <cmath>

namespace gr::shaping::testing {

using bytes = std::vector<uint8_t>;

inline bytes random_bytes(size_t count, uint64_t seed)
{
    bytes result(count);
    random_bits(seed, 1).fill(result.data(), count);
    return result;
}

inline bytes biased_bits(size_t count, double p_one, uint64_t seed)
{
    random_bits random(seed, 2);
    bytes result(count);
    for (uint8_t& bit : result)
        bit = random() < static_cast<uint64_t>(p_one * 0x1p64) ? 1 : 0;
    return result;
}

inline std::vector<float> through_bsc(const bytes& symbols, double epsilon, uint64_t seed)
{
    const auto channel = channel_model::binary_symmetric(epsilon);
    random_bits noise(seed, 3);
    std::vector<float> llrs(symbols.size());
    channel->transmit(symbols.data(), symbols.size(), noise, llrs.data());
    channel->llrs(llrs.data(), llrs.size(), llrs.data());
    return llrs;
}

// A uniform codeword, or the paper's building block: shaped data with its prior, exact check bits.
struct noisy_frame {
    noisy_frame(const ldpc_code& code, bool matched, double epsilon, uint64_t seed)
        : data(biased_bits(code.k(), matched ? p_one : 0.5, seed)), codeword(code.n())
    {
        code.encode(data.data(), codeword.data());
        llrs = through_bsc(codeword, epsilon, seed);
        const auto prior = static_cast<float>(std::log(p_one / (1 - p_one)));
        for (size_t i = 0; matched && i < code.n(); ++i) {
            const float known = codeword[i] != 0 ? INFINITY : -INFINITY;
            llrs[i] = code.structure().carries_data(i) ? llrs[i] + prior : known;
        }
    }

    static constexpr double p_one = 0.26758;
    bytes data;
    bytes codeword;
    std::vector<float> llrs;
};

} // namespace gr::shaping::testing
