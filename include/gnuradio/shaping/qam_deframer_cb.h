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
    using sptr = std::shared_ptr<qam_deframer_cb>;

    /*!
     * \param format that of the framer
     * \param snr_db Es/N0, as a frame's mean; without it, it is measured on the decoded words
     * \param zero_fill put out zeros for lost bytes, so that the others keep their offsets
     * \param max_iterations the limit for each of the two passes of the decoder
     * \param weighted adds an input with a float for each symbol that is proportional to its SNR
     */
    static sptr make(const qam_format::sptr& format, const std::optional<double>& snr_db = {},
                     bool zero_fill = false, int max_iterations = bp_decoder::default_iterations,
                     bool weighted = false);

    //! As measured on the latest word that was decoded; NaN before the first.
    virtual double snr_db() const = 0;
};

} // namespace gr::shaping
