// SPDX-License-Identifier: GPL-3.0-or-later
// Richardson and Urbanke's encoding, on whole circulants. Most groups of check bits follow by
// substitution, each from one layer. The others are the gap, and come from the layers that are
// left.
#pragma once

#include "ldpc/code_structure.h"
#include "ldpc/encoding/circulant_algebra.h"

namespace gr::shaping {

struct circulant_plan {
    // A group is the sum of the circulants.
    struct step {
        uint32_t group;
        std::vector<circulant> terms;
    };

    std::vector<bool> is_check; // by group
    std::vector<step> steps;
    std::vector<uint32_t> gap;
    std::vector<uint32_t> gap_layers;
    polynomial_matrix inverse; // from the sums of those layers, with a gap of zeros, to the gap

    // Nothing unless whole groups hold the check bits, and the gap is small. With `even`, a group
    // in the gap may be determined only up to its complement, and gets an even weight.
    static std::optional<circulant_plan> make(const code_structure& code, bool even);
};

} // namespace gr::shaping
