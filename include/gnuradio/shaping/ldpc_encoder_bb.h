// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/ldpc_code.h>

#include <optional>

namespace gr::shaping {

/*!
 * \brief Encodes k data bits into n, one bit per byte.
 *
 * The first bit of each codeword is tagged "frame_start". A tag keeps its place within its frame.
 */
class SHAPING_API ldpc_encoder_bb : virtual public gr::block
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<ldpc_encoder_bb>;

    /*!
     * \brief Makes the block.
     * \param code the LDPC code
     * \param split puts the data bits on output 0 and the check bits on output 1
     * \param pad If the input ends within a frame, true completes it with zeros, and tags it so
     *        that our BP Decoder removes them. False drops it with a warning. No value pads if the
     *        codewords go to such a decoder in the same flowgraph.
     */
    static sptr make(const ldpc_code::sptr& code, bool split = false,
                     const std::optional<bool>& pad = false);
};

} // namespace gr::shaping
