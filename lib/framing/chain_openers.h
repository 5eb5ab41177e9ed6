// SPDX-License-Identifier: GPL-3.0-or-later
// The openers for the three kinds of word in a chain, each built when it is first needed.
#pragma once

#include "framing/block_opener.h"
#include "framing/chain_layout.h"

namespace gr::shaping {

class chain_openers
{
public:
    // The layout and the meter must outlive it.
    chain_openers(const chain_layout& layout, level_meter& meter, int max_iterations)
        : d_layout(layout), d_meter(meter), d_max_iterations(max_iterations)
    {
    }

    block_opener& ur() { return d_ur ? *d_ur : build(d_ur, d_layout.ur); }
    block_opener& plain() { return d_plain ? *d_plain : build(d_plain, d_layout.plain); }

    block_opener& tail(uint8_t form)
    {
        const bool fits = d_tail && d_tail->codec().code()->k() == tail_sizes::k(form);
        return fits ? *d_tail : build(d_tail, d_layout.tail_codec(form));
    }

private:
    block_opener& build(std::optional<block_opener>& opener, const block_codec& codec)
    {
        return opener.emplace(codec, d_meter, d_max_iterations, /*mends_slips=*/&opener == &d_ur);
    }

    const chain_layout& d_layout;
    level_meter& d_meter;
    int d_max_iterations;
    std::optional<block_opener> d_ur;
    std::optional<block_opener> d_plain;
    std::optional<block_opener> d_tail;
};

} // namespace gr::shaping
