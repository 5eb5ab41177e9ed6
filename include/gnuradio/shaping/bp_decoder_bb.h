// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/bp_decoder.h>

namespace gr::shaping {

//! bp_decoder_fb for soft bits that are signed bytes.
class SHAPING_API bp_decoder_bb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<bp_decoder_bb>;

    //! \param scale the LLR that a soft bit of 1 stands for; a wrong one only costs time
    static sptr make(const ldpc_code::sptr& code, bool known_checks = false,
                     int max_iterations = bp_decoder::default_iterations, int threads = 1,
                     const std::string& frame_tag = "", bool packed = false, float scale = 0.125F);
};

} // namespace gr::shaping
