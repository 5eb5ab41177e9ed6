// SPDX-License-Identifier: GPL-3.0-or-later
// Soft symbols that know the pmf of whole matcher blocks.
#pragma once

#include <cstddef>
#include <vector>

namespace gr::shaping {

// For each of the whole blocks in `count` channel LLRs: ln P(1)/P(0) of each symbol, given all
// outputs of its block. The effort per symbol doubles with the block length. In place is allowed.
void block_posteriors(const std::vector<double>& block_pmf, size_t block_length, const float* llrs,
                      size_t count, float* posteriors);

} // namespace gr::shaping
