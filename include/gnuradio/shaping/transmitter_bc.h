// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/hier_block2.h>
#include <gnuradio/shaping/chain_format.h>

#include <array>

namespace gr::shaping {

/*!
 * \brief Bytes, or PDUs on the port "pdus", to bursts, as by a bootstrap_framer_bb and a
 * duration_modulator_bc.
 *
 * Where blocks stand alone, it shortens the format's chains, since a lost signal ends a burst.
 * Where QAM has little to send, it sends a packet instead; see docs/packets.md.
 */
class SHAPING_API transmitter_bc : virtual public gr::hier_block2
{
public:
    using sptr = std::shared_ptr<transmitter_bc>;

    /*!
     * \param pdus_only leave out the stream input, which would have to be connected
     * \param packets false keeps QAM to link version 2, which has only bursts
     */
    static sptr make(const chain_format::sptr& format, const std::array<int, 2>& durations = {1, 5},
                     double samples_per_chip = 4, bool pdus_only = false,
                     double flush_timeout_s = 0.5, double max_delay_s = 2, double repair = 0,
                     bool packets = true);

    /*!
     * \brief Changes the format from the next burst on, from any thread. Receivers follow.
     * \throws std::invalid_argument for a change between QAM and durations, and in link version 1
     */
    virtual void set_format(const chain_format::sptr& format) = 0;

    //! As bootstrap_framer_bb::cut_stream().
    virtual void cut_stream() = 0;

    //! \cond INTERNAL
    // With packets, for a format whose chains already suit the chip rate.
    static sptr make_fitted(const chain_format::sptr& format, double samples_per_chip,
                            double flush_timeout_s, double max_delay_s, double repair);

    struct counts {
        uint64_t blocks; // with the words of packets
        uint64_t packets;
        uint64_t samples;
    };
    virtual counts sent() const = 0;
    //! \endcond
};

} // namespace gr::shaping
