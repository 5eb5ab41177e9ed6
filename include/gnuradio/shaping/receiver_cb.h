// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/hier_block2.h>
#include <gnuradio/shaping/bootstrap_deframer_fb.h>
#include <gnuradio/shaping/duration_demodulator_cf.h>

namespace gr::shaping {

/*!
 * \brief Turns samples into bytes and PDUs, as a duration_demodulator_cf and a
 * bootstrap_deframer_fb do together.
 *
 * It has their message ports "status", "stats" and "pdus", and receives both QAM and durations.
 */
class SHAPING_API receiver_cb : virtual public gr::hier_block2
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<receiver_cb>;

    /*!
     * \brief Makes the block.
     * \param format is only needed for bursts of version 1, and for codes that are not built in;
     *        null is the default format
     * \param durations the chips of a 0 and of a 1; only needed for bursts of version 1
     * \param samples_per_chip from 2 to 128; it need not be a whole number
     * \param pdus_only leaves out the stream output, which would have to be connected
     * \param sample_rate in Hz; it only serves to report the frequency offset in Hz
     * \param zero_fill puts out zeros for lost bytes, so that the other bytes keep their offsets
     */
    static sptr make(const chain_format::sptr& format = nullptr,
                     const std::array<int, 2>& durations = {1, 5}, double samples_per_chip = 4,
                     bool pdus_only = false, double sample_rate = 2e6, bool zero_fill = false);

    //! The inner block, for its status. It is already connected.
    virtual duration_demodulator_cf::sptr demodulator() const = 0;

    //! The same inner block, for its counts and for a stream_saver.
    virtual bootstrap_deframer_fb::sptr deframer() const = 0;
};

} // namespace gr::shaping
