// SPDX-License-Identifier: GPL-3.0-or-later
// P(1) of each symbol of a binary chain, as far as its length tells.
#pragma once

#include <gnuradio/shaping/chain_format.h>

namespace gr::shaping {

class chain_priors
{
public:
    // The format must outlive it.
    chain_priors(const chain_format& format, int version, size_t symbols);

    float operator()(size_t place) const;

private:
    const chain_layout& d_layout;
    float d_p_one;
    size_t d_ur_end = 0;
    size_t d_tail_start;
    ldpc_code::sptr d_tail_code;
};

} // namespace gr::shaping
