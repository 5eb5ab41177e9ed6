// SPDX-License-Identifier: GPL-3.0-or-later
// The ports of the two hierarchical blocks.
#pragma once

#include <gnuradio/hier_block2.h>
#include <gnuradio/io_signature.h>

namespace gr::shaping {

inline io_signature::sptr byte_port(bool pdus_only)
{
    return pdus_only ? io_signature::make(0, 0, 0) : io_signature::make(1, 1, 1);
}

inline io_signature::sptr sample_port() { return io_signature::make(1, 1, sizeof(gr_complex)); }

// For msg_connect(), which keeps what it is given: with self(), the block would never be freed.
inline basic_block_sptr unowned(hier_block2& block) { return {basic_block_sptr(), &block}; }

} // namespace gr::shaping
