// SPDX-License-Identifier: GPL-3.0-or-later
// What the header of a stream's next chain is likely to hold.
#pragma once

#include "framing/chain_sizes.h"

namespace gr::shaping {

struct header_guess {
    chain_header header;
    chain_header mask; // has ones in the bits that are guessed
};

// The likeliest first. None after the end of a stream, or in version 1.
std::vector<header_guess> guesses_after(const chain_header& last, const chain_sizes& sizes);

} // namespace gr::shaping
