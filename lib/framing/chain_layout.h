// SPDX-License-Identifier: GPL-3.0-or-later
// What the library knows of a chain_format.
#pragma once

#include "framing/block_codec.h"

namespace gr::shaping {

struct chain_layout : chain_sizes {
    // `tail_capacity` gives the message bits of a tail's word that has so many data bits.
    chain_layout(std::string scheme_name, size_t full_blocks, mode::sptr ur_mode,
                 mode::sptr plain_mode, int chain_version,
                 const std::function<size_t(size_t)>& tail_capacity);

    // Builds the code of a tail's words.
    block_codec tail_codec(uint8_t form) const;

    std::string scheme;
    size_t blocks; // of a full chain
    block_codec ur;
    block_codec plain;
};

} // namespace gr::shaping
