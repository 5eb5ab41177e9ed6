// SPDX-License-Identifier: GPL-3.0-or-later
// Builds a quasi-cyclic matrix from its column degrees, in integers only.
#pragma once

#include "ldpc/code_structure.h"

namespace gr::shaping {

// The circulants of each of `rows` layers. The degrees ascend, fewer than `rows` of them are 2, and
// z is a power of two. Released codes depend on every step and constant of this.
std::vector<std::vector<circulant>> lift(const std::vector<uint32_t>& degrees, uint32_t rows,
                                         uint32_t z);

} // namespace gr::shaping
