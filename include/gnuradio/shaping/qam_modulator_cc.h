// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/qam_format.h>

namespace gr::shaping {

/*!
 * \brief Turns each chain from a qam_framer_bc into a burst of samples, with one symbol per chip.
 *
 * Bursts are tagged as by duration_modulator_bc. The block follows the framer's format by its tags,
 * and reduces peaks to the format's limit. No magnitude exceeds 0.95.
 */
class SHAPING_API qam_modulator_cc : virtual public gr::block
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<qam_modulator_cc>;

    /*!
     * \brief Makes the block.
     * \param format the format of the framer
     * \param samples_per_chip from 2 to 128; it need not be a whole number
     */
    static sptr make(const qam_format::sptr& format, double samples_per_chip = 4);
};

} // namespace gr::shaping
