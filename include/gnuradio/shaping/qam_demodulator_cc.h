// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/qam_format.h>

namespace gr::shaping {

/*!
 * \brief Finds bursts of QAM, and puts out their equalised symbols for a qam_deframer_cb.
 *
 * It has the port "status" and the tags of duration_demodulator_cf. Bursts of durations are logged
 * and dropped.
 */
class SHAPING_API qam_demodulator_cc : virtual public gr::block
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<qam_demodulator_cc>;

    /*!
     * \brief Makes the block.
     * \param format is only needed for a code that is not built in; each burst tells its own
     * \param samples_per_chip from 2 to 128; it need not be a whole number
     * \param sample_rate in Hz; it only serves to report the frequency offset in Hz
     */
    static sptr make(const qam_format::sptr& format = nullptr, double samples_per_chip = 4,
                     double sample_rate = 2e6);

    //! The latest dict that was published on the port "status".
    virtual pmt::pmt_t status() const = 0;
};

} // namespace gr::shaping
