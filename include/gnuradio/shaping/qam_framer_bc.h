// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/qam_format.h>

namespace gr::shaping {

//! Frames packed bytes, or PDUs from the port "pdus", into chains of QAM symbols of mean power 1.
class SHAPING_API qam_framer_bc : virtual public gr::block
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<qam_framer_bc>;

    /*!
     * \brief Makes the block.
     * \param format the modulation, rate and code
     * \param flush_timeout_s after this many seconds without input, the waiting bytes leave in a
     *        shorter chain; with 0 they wait for the end of the stream
     * \param max_delay_s the waiting bytes also leave once the oldest has waited this many seconds;
     *        this is off if it or \p flush_timeout_s is 0
     * \param repair the share of erasure-coded payload to add: 0, or from 0.01 to 2
     */
    static sptr make(const qam_format::sptr& format, double flush_timeout_s = 0.5,
                     double max_delay_s = 2, double repair = 0);

    /*!
     * \brief Changes the format from the next chain on, from any thread.
     *
     * The tags "link", "peak" and "peak_limit_db" on each chain tell a qam_deframer_cb or a
     * qam_modulator_cc.
     *
     * \param format the new format
     */
    virtual void set_format(const qam_format::sptr& format) = 0;

    //! Says that the input is about to end early; see bootstrap_framer_bb::cut_stream().
    virtual void cut_stream() = 0;

    //! How many blocks of chains the framer has sent.
    virtual uint64_t blocks_sent() const = 0;

    //! How many messages were dropped, because they were no PDU or did not fit the queue of 64 MiB.
    virtual uint64_t pdus_dropped() const = 0;
};

} // namespace gr::shaping
