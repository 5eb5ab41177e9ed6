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
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<bootstrap_deframer_fb>;

    /*!
     * \brief Makes the block.
     * \param format the format of the framer; behind a duration_demodulator_cf, each burst tells
     *        its own
     * \param zero_fill puts out zeros for lost bytes, so that the other bytes keep their offsets
     * \param max_iterations the most iterations of each pass of the decoder
     */
    static sptr make(const chain_format::sptr& format, bool zero_fill = false,
                     int max_iterations = bp_decoder::default_iterations);
};

} // namespace gr::shaping
