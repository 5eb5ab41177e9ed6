// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/hier_block2.h>
#include <gnuradio/shaping/bootstrap_deframer_fb.h>
#include <gnuradio/shaping/duration_demodulator_cf.h>

namespace gr::shaping {

/*!
 * \brief Samples to bytes and PDUs, as by a duration_demodulator_cf and a bootstrap_deframer_fb.
 *
 * Has their ports "status", "stats" and "pdus", and their arguments.
 */
class SHAPING_API receiver_cb : virtual public gr::hier_block2
{
public:
    using sptr = std::shared_ptr<receiver_cb>;

    //! \param pdus_only leave out the stream output, which would have to be connected
    static sptr make(const chain_format::sptr& format = nullptr,
                     const std::array<int, 2>& durations = {1, 5}, double samples_per_chip = 4,
                     bool pdus_only = false, double sample_rate = 2e6, bool zero_fill = false);

    //! For the status. This and deframer() are two faces of one block, which is already connected.
    virtual duration_demodulator_cf::sptr demodulator() const = 0;

    //! For the counts, and for a stream_saver.
    virtual bootstrap_deframer_fb::sptr deframer() const = 0;
};

} // namespace gr::shaping
