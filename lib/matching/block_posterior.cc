// SPDX-License-Identifier: GPL-3.0-or-later
#include "matching/block_posterior.h"

#include <algorithm>
#include <cmath>

namespace gr::shaping {

void block_posteriors(const std::vector<double>& block_pmf, size_t block_length, const float* llrs,
                      size_t count, float* posteriors)
{
    constexpr float certain = 30; // keeps the products within the range of a double
    std::vector<double> weight;
    for (size_t start = 0; start + block_length <= count; start += block_length) {
        weight = block_pmf;
        for (size_t place = 0; place < block_length; ++place) {
            const float llr = llrs[start + place];
            const double odds = std::isnan(llr) ? 1 : std::exp(std::clamp(llr, -certain, certain));
            for (size_t block = 0; block < weight.size(); ++block)
                if ((block >> (block_length - 1 - place) & 1) != 0)
                    weight[block] *= odds;
        }
        for (size_t place = 0; place < block_length; ++place) {
            double sums[2] = {0, 0};
            for (size_t block = 0; block < weight.size(); ++block)
                sums[block >> (block_length - 1 - place) & 1] += weight[block];
            posteriors[start + place] = static_cast<float>(std::log(sums[1] / sums[0]));
        }
    }
}

} // namespace gr::shaping
