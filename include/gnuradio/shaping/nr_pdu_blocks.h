// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/nr_transport_block.h>

namespace gr::shaping {

/*!
 * \brief Encodes each PDU on "pdus" as a 5G transport block, and puts out a PDU per transmission.
 *
 * The payload is packed bytes, and a transmission has one bit per byte. The metadata is passed on,
 * with "rv", with a number in "transport_block", and with "new_data" true on the first
 * transmission. A PDU that brings "rv", "length" or "transport_block" sets that for itself.
 */
class SHAPING_API nr_encoder_pdu : virtual public gr::block
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<nr_encoder_pdu>;

    /*!
     * \brief Makes the block.
     * \param block the definition of the transport block, whose size must be whole bytes
     * \param length bits of each transmission; 0 takes the definition's nominal_length()
     * \param rvs the redundancy versions that are sent of each payload, in this order; 1 to 32
     */
    static sptr make(const nr_transport_block::sptr& block, size_t length = 0,
                     const std::vector<int>& rvs = {0});

    //! Messages so far that were logged and dropped, such as a payload of the wrong size.
    virtual uint64_t pdus_dropped() const = 0;
};

/*!
 * \brief Decodes PDUs of soft bits on "pdus", and puts out each payload whose CRCs hold, once.
 *
 * A PDU holds floats, or bytes of 0 and 1, and its metadata may have "rv". PDUs are combined only
 * if they have the same number in "transport_block", and "new_data" true starts that number anew.
 * A dict per PDU is published on "stats".
 */
class SHAPING_API nr_decoder_pdu : virtual public gr::block
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<nr_decoder_pdu>;

    //! The transport blocks that are remembered. A further one displaces the one heard longest ago.
    static constexpr size_t max_transport_blocks = 32;

    /*!
     * \brief Makes the block.
     * \param block the definition of the transport block, whose size must be whole bytes
     * \param max_iterations the limit for each pass over a code block
     */
    static sptr make(const nr_transport_block::sptr& block,
                     int max_iterations = bp_decoder::default_iterations);

    //! Messages so far that were logged and dropped, such as one with an rv of 4.
    virtual uint64_t pdus_dropped() const = 0;
};

} // namespace gr::shaping
