// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/chain_format.h>

#include <array>

namespace gr::shaping {

/*!
 * \brief Finds bursts, and puts out one channel LLR per symbol for a deframer.
 *
 * For a burst of QAM, it puts out I and Q of each equalised symbol instead, which a
 * bootstrap_deframer_fb takes too.
 *
 * Recovers time, carrier, clock, level and noise by itself, and publishes a dict on "status".
 * Swapped I and Q, or an inverted spectrum, are found and undone for each burst. The tags
 * "burst_start" and "burst_end" tell the deframer of each burst's link. The tag "bursts_missed"
 * on a burst's first value counts the bursts that were rejected since the one before.
 */
class SHAPING_API duration_demodulator_cf : virtual public gr::block
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<duration_demodulator_cf>;

    /*!
     * \brief Makes the block.
     * \param format is only needed for bursts of version 1, and for codes that are not built in;
     *        null is the default format
     * \param durations the chips of a 0 and of a 1; only needed for bursts of version 1
     * \param samples_per_chip from 2 to 128; it need not be a whole number
     * \param sample_rate in Hz; it only serves to report the frequency offset in Hz
     */
    static sptr make(const chain_format::sptr& format = nullptr,
                     const std::array<int, 2>& durations = {1, 5}, double samples_per_chip = 4,
                     double sample_rate = 2e6);

    //! The latest dict that was published on the port "status".
    virtual pmt::pmt_t status() const = 0;

    //! \cond INTERNAL
    // For the link that was last heard; NaN before any. It can take seconds.
    virtual double needed_snr_db() const = 0;
    //! \endcond
};

} // namespace gr::shaping
