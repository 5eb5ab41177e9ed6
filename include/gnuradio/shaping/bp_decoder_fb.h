// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/bp_decoder.h>

namespace gr::shaping {

/*!
 * \brief Decodes n soft bits, positive for 1, into k data bits. See bp_decoder.
 *
 * It publishes a dict for each frame on "stats". A frame that fails is logged and still puts out k
 * bits, its best guess, of which the first is tagged "decode_failed". A tag keeps its place within
 * its frame, or goes to the last data bit. The padding of an ldpc_encoder_bb is removed.
 */
class SHAPING_API bp_decoder_fb : virtual public gr::block
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<bp_decoder_fb>;

    /*!
     * \brief Makes the block.
     * \param code the LDPC code
     * \param known_checks takes k soft bits on input 0, and the n - k exact check bits on input 1
     * \param max_iterations the most iterations of each pass of the decoder
     * \param threads how many frames may be decoded at once, 1 to 256; no frame waits for a later
     *        one
     * \param frame_tag if it is not empty, a frame starts at each tag with this key and nowhere
     *        else
     * \param packed puts out bytes, the first bit highest; zeros fill the last byte of each frame
     */
    static sptr make(const ldpc_code::sptr& code, bool known_checks = false,
                     int max_iterations = bp_decoder::default_iterations, int threads = 1,
                     const std::string& frame_tag = "", bool packed = false);
};

} // namespace gr::shaping
