// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/chain_format.h>

namespace gr::shaping {

class qam_mode;

/*!
 * \brief A format whose chains are QAM symbols of unit power. docs/qam-format.md is the
 * specification.
 *
 * Its ur-block is a short header in QPSK, to which ur_code(), matcher() and p_one() refer. Every
 * further block is a frame, which stands alone.
 */
class SHAPING_API qam_format : public chain_format
{
public:
    using sptr = std::shared_ptr<qam_format>;

    /*!
     * \param modulation "qpsk", "qam16", "qam64", "qam256" or "qam1024"
     * \param rate bits per complex symbol before framing; with "uniform", 0 takes the code's
     * \param code null is dvbs2-2/3, 3/4, 5/6 and 5/6 for "pas" on the four QAMs, and for "uniform"
     *        the DVB code that gives the rate
     * \param scheme "pas" for probabilistic amplitude shaping, or "uniform"
     * \param matcher "ccdm" or "ess"; "uniform" ignores it
     * \param block_length of "ess", 2 to 255; 0 is 96
     * \param blocks per full chain, the header included, 2 to 4096; 0 takes about 220,000 symbols
     * \param peak_limit_db for the modulator: how far the largest sample may be above the mean
     *        power, 2.5 to 20, in steps of 0.1. Less is stronger, and more distorted. 0 takes the
     *        least that costs at most 0.1 dB of Es/N0.
     * \throws std::invalid_argument with the range of rates, if this one is outside it
     */
    static sptr make(const std::string& modulation, double rate = 0, ldpc_code::sptr code = nullptr,
                     const std::string& scheme = "pas", const std::string& matcher = "ccdm",
                     int block_length = 0, int blocks = 0, double peak_limit_db = 0);

    std::string modulation() const;

    //! As near to the one asked for as whole bits per frame come.
    double rate() const;

    //! Complex symbols per frame.
    size_t frame_symbols() const;

    //! "ccdm", "ess", or empty without shaping.
    std::string amplitude_matcher() const;

    //! Of "ess"; otherwise 0.
    int block_length() const;

    //! The shares of the amplitudes 1, 3, 5, ... in I and in Q.
    std::vector<double> amplitude_pmf() const;

    //! 0 if the modulator chooses. Receivers need not know it.
    double peak_limit_db() const { return d_peak_limit_db; }

    //! \cond INTERNAL
    qam_format(std::shared_ptr<const chain_layout> layout, double peak_limit_db)
        : chain_format(std::move(layout)), d_peak_limit_db(peak_limit_db)
    {
    }
    const qam_mode& frame_mode() const;
    //! \endcond

private:
    chain_format::sptr with_layout(std::shared_ptr<const chain_layout> layout) const override;

    double d_peak_limit_db;
};

} // namespace gr::shaping
