// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/api.h>
#include <gnuradio/sync_interpolator.h>

namespace gr::shaping {

/*!
 * \brief The soft bits of QAM symbols of unit power, with the prior of their amplitudes.
 *
 * Each symbol gives those of I and then those of Q: the sign, 1 for positive, and the Gray code of
 * the amplitude's number from its highest bit on.
 */
class SHAPING_API qam_demapper_cf : virtual public gr::sync_interpolator
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<qam_demapper_cf>;

    /*!
     * \brief Makes the block.
     * \param modulation "qpsk", "qam16", "qam64", "qam256" or "qam1024"
     * \param snr_db Es/N0; with weights, that of a symbol of weight 1
     * \param amplitude_pmf the shares of the amplitudes 1, 3, 5, ...; empty means uniform
     * \param weighted adds an input with a float for each symbol that is proportional to its SNR
     */
    static sptr make(const std::string& modulation, double snr_db,
                     const std::vector<double>& amplitude_pmf = {}, bool weighted = false);

    /*!
     * \brief Changes the SNR, from any thread.
     * \param snr_db the new Es/N0
     */
    virtual void set_snr_db(double snr_db) = 0;
};

} // namespace gr::shaping
