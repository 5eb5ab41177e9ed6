// SPDX-License-Identifier: GPL-3.0-or-later
// The amplitudes of one frame of shaped QAM: as little energy as holds so many bits. Both ends
// derive them, in integers only; docs/qam-format.md is the specification.
#pragma once

#include "matching/word_coder.h"

#include <memory>

namespace gr::shaping {

// There are 2^amplitude_bits kinds. With a block_length, it takes ESS; without, CCDM.
struct amplitude_settings {
    size_t amplitude_bits;
    size_t length;
    size_t block_length;

    size_t most_bits() const;
};

// Its words have at least `bits`, which are at most most_bits().
std::unique_ptr<const word_coder> amplitude_coder(const amplitude_settings& settings, size_t bits);

} // namespace gr::shaping
