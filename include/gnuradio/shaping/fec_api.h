// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fec/generic_decoder.h>
#include <gnuradio/fec/generic_encoder.h>
#include <gnuradio/shaping/bp_decoder.h>

namespace gr::shaping {

/*!
 * \brief An encoder object for the FEC blocks of GNU Radio. Each such block needs its own.
 *
 * A packet or PDU must hold a whole number of frames of k bits. Any other is logged and dropped.
 */
class SHAPING_API fec_encoder : public fec::generic_encoder
{
public:
    /*!
     * \brief Makes an encoder object.
     * \param code the code to encode with
     */
    static std::shared_ptr<fec_encoder> make(const ldpc_code::sptr& code);

protected:
    using generic_encoder::generic_encoder;
};

/*!
 * \brief A decoder object for the FEC blocks of GNU Radio. Each such block needs its own.
 *
 * Soft bits are positive for 1 and may have any scale. A packet or PDU must hold a whole number of
 * codewords. Any other is logged and dropped, and the async block puts out zeros in its place.
 */
class SHAPING_API fec_decoder : public fec::generic_decoder
{
public:
    /*!
     * \brief Makes a decoder object.
     * \param code the code to decode
     * \param max_iterations the limit on the iterations of each of the decoder's passes
     */
    static std::shared_ptr<fec_decoder> make(const ldpc_code::sptr& code,
                                             int max_iterations = bp_decoder::default_iterations);

    //! The number of codewords that did not decode. The FEC blocks pass on a best guess for them.
    virtual uint64_t frames_failed() const = 0;

protected:
    using generic_decoder::generic_decoder;
};

} // namespace gr::shaping
