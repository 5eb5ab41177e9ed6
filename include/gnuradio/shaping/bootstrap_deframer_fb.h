// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/bp_decoder.h>
#include <gnuradio/shaping/chain_format.h>
#include <gnuradio/shaping/deframer.h>

namespace gr::shaping {

//! Turns channel LLRs, positive for 1 and without the prior, into verified bytes and PDUs.
class SHAPING_API bootstrap_deframer_fb : virtual public deframer
{
public:
    using sptr = std::shared_ptr<bootstrap_deframer_fb>;

    /*!
     * \param format that of the framer; behind our demodulator, each burst brings its own
     * \param zero_fill put out zeros for lost bytes, so that the others keep their offsets
     * \param max_iterations the limit for each of the two passes of the decoder
     */
    static sptr make(const chain_format::sptr& format, bool zero_fill = false,
                     int max_iterations = bp_decoder::default_iterations);
};

} // namespace gr::shaping
