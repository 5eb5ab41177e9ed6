// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/bp_decoder.h>
#include <gnuradio/shaping/deframer.h>
#include <gnuradio/shaping/qam_format.h>

#include <optional>

namespace gr::shaping {

//! Turns equalised QAM symbols, of any level and constant phase, into verified bytes and PDUs.
class SHAPING_API qam_deframer_cb : virtual public deframer
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<qam_deframer_cb>;

    /*!
     * \brief Makes the block.
     * \param format the format of the framer; behind a qam_demodulator_cc, each burst tells its own
     * \param snr_db the mean Es/N0 of a frame; without a value, it is measured on the frames that
     *        decode
     * \param zero_fill puts out zeros for lost bytes, so that the other bytes keep their offsets
     * \param max_iterations the most iterations of each pass of the decoder
     * \param weighted adds an input with a float for each symbol that is proportional to its SNR
     */
    static sptr make(const qam_format::sptr& format, const std::optional<double>& snr_db = {},
                     bool zero_fill = false, int max_iterations = bp_decoder::default_iterations,
                     bool weighted = false);

    //! The Es/N0 of the latest frame that decoded, in dB; NaN before the first.
    virtual double snr_db() const = 0;
};

} // namespace gr::shaping
