// SPDX-License-Identifier: GPL-3.0-or-later
// Seeded frames of BPSK in Gaussian noise.
#pragma once

#include "testing/frames.h"

#include <boost/random/normal_distribution.hpp>

namespace gr::shaping::bench {

struct bpsk_frame {
    // Without `signal`, the receiver expects that Eb/N0 and gets only its noise.
    bpsk_frame(const ldpc_code& code, double ebn0_db, uint64_t seed, bool signal = true)
        : data(testing::biased_bits(code.k(), 0.5, seed)), llrs(code.n())
    {
        testing::bytes codeword(code.n());
        code.encode(data.data(), codeword.data());
        const double esn0 = std::pow(10, ebn0_db / 10) * code.k() / code.n();
        const auto mean = static_cast<float>(signal ? 4 * esn0 : 0);
        boost::random::normal_distribution<float> noise(0, std::sqrt(8 * esn0));
        random_bits random(seed, 3);
        for (size_t i = 0; i < llrs.size(); ++i)
            llrs[i] = mean * static_cast<float>(2 * codeword[i] - 1) + noise(random);
    }

    testing::bytes data;
    std::vector<float> llrs;
};

} // namespace gr::shaping::bench
