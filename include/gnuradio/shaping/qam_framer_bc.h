// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/qam_format.h>

namespace gr::shaping {

//! bootstrap_framer_bb for QAM: packed bytes, or PDUs, to chains of symbols of unit mean power.
class SHAPING_API qam_framer_bc : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<qam_framer_bc>;

    static sptr make(const qam_format::sptr& format, double flush_timeout_s = 0.5,
                     double max_delay_s = 2, double repair = 0);

    //! From the next chain on. The tags "link", "peak" and "peak_limit_db" on each chain tell a
    //! qam_deframer_cb or a qam_modulator_cc.
    virtual void set_format(const qam_format::sptr& format) = 0;

    //! As bootstrap_framer_bb::cut_stream().
    virtual void cut_stream() = 0;

    virtual uint64_t blocks_sent() const = 0;
    virtual uint64_t pdus_dropped() const = 0;
};

} // namespace gr::shaping
