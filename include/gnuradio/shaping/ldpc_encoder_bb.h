// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/ldpc_code.h>

namespace gr::shaping {

/*!
 * \brief Encodes k data bits into n, one bit per byte.
 *
 * The first bit of each codeword is tagged "frame_start". A tag keeps its place within its frame.
 */
class SHAPING_API ldpc_encoder_bb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<ldpc_encoder_bb>;

    //! \param split put the data bits on output 0 and the check bits on output 1
    static sptr make(const ldpc_code::sptr& code, bool split = false);
};

} // namespace gr::shaping
