// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/bp_decoder.h>

namespace gr::shaping {

/*!
 * \brief Decodes n soft bits, positive for 1, into k data bits. See bp_decoder.
 *
 * Publishes a dict per frame on "stats". A frame that fails still puts out k bits, its best guess,
 * and the first of them is tagged "decode_failed". A tag keeps its place within its frame, or goes
 * to the last data bit.
 */
class SHAPING_API bp_decoder_fb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<bp_decoder_fb>;

    /*!
     * \param code the code
     * \param known_checks take k soft bits on input 0, and the n - k exact check bits on input 1
     * \param max_iterations the limit for each pass
     * \param threads decode frames that are at hand side by side; none waits for a later one
     * \param frame_tag if not empty, a frame starts at each tag with this key and nowhere else
     * \param packed put out bytes, the first bit highest; zeros fill the last of each frame
     */
    static sptr make(const ldpc_code::sptr& code, bool known_checks = false,
                     int max_iterations = bp_decoder::default_iterations, int threads = 1,
                     const std::string& frame_tag = "", bool packed = false);
};

} // namespace gr::shaping
