// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/chain_format.h>

namespace gr::shaping {

/*!
 * \brief Frames packed bytes, or PDUs from the port "pdus", into chains of symbols, one per byte.
 *
 * The first symbol of each chain is tagged "chain_length" with its number of symbols. An input byte
 * with the tag "stream_start" begins a new stream.
 */
class SHAPING_API bootstrap_framer_bb : virtual public gr::block
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<bootstrap_framer_bb>;

    /*!
     * \brief Makes the block.
     * \param format the scheme, code and matcher; a qam_format needs qam_framer_bc
     * \param flush_timeout_s after this many seconds without input, the waiting bytes leave in a
     *        shorter chain; with 0 they wait for the end of the stream
     * \param max_delay_s the waiting bytes also leave once the oldest has waited this many seconds;
     *        this is off if it or \p flush_timeout_s is 0
     * \param repair the share of erasure-coded payload to add: 0, or from 0.01 to 2
     */
    static sptr make(const chain_format::sptr& format, double flush_timeout_s = 0.5,
                     double max_delay_s = 2, double repair = 0);

    /*!
     * \brief Says, from any thread, that the input is about to end before its data does.
     *
     * When it then ends, the waiting bytes leave but the stream is not marked as ended, so
     * receivers report its end as missing.
     */
    virtual void cut_stream() = 0;

    //! How many blocks of chains the framer has sent.
    virtual uint64_t blocks_sent() const = 0;

    //! How many messages were dropped, because they were no PDU or did not fit the queue of 64 MiB.
    virtual uint64_t pdus_dropped() const = 0;
};

} // namespace gr::shaping
