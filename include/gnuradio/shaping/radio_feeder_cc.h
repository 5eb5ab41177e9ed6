// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/api.h>

namespace gr::shaping {

/*!
 * \brief Goes directly before a radio's sink, so that bursts leave the radio whole.
 *
 * Drivers send only full buffers, and discard their queue when they are closed. So when no input
 * follows a "tx_eob" tag, up to 131072 zeros do; and when the input ends, the block ends only after
 * the radio has had the time to send everything.
 *
 * "tx_sob" and "tx_eob" are moved to the ends of each unbroken run of output, and "packet_len" is
 * removed: leave the sink's length tag empty. Other tags pass.
 */
class SHAPING_API radio_feeder_cc : virtual public gr::block
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<radio_feeder_cc>;

    /*!
     * \brief Makes the block.
     * \param sample_rate the sample rate of the radio, in Hz
     */
    static sptr make(double sample_rate);

    //! \cond INTERNAL
    // Puts out zeros during the wait at the end. Otherwise a dead radio goes unnoticed if its
    // driver's queue holds all that is left.
    virtual void feed_while_draining() = 0;
    //! \endcond
};

} // namespace gr::shaping
