// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/hier_block2.h>
#include <gnuradio/shaping/chain_format.h>

#include <array>

namespace gr::shaping {

/*!
 * \brief Turns bytes, or PDUs from the port "pdus", into bursts, as a framer and a modulator do
 * together.
 *
 * With every scheme but the bootstrap, it shortens the format's chains, since a lost signal ends a
 * burst. Where QAM has little to send, it sends a packet instead; see docs/packets.md.
 */
class SHAPING_API transmitter_bc : virtual public gr::hier_block2
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<transmitter_bc>;

    /*!
     * \brief Makes the block.
     * \param format a chain_format for durations, or a qam_format
     * \param durations the chips of a 0 and of a 1; they must differ, and be from 1 to 16; QAM does
     *        not use them
     * \param samples_per_chip from 2 to 128; it need not be a whole number
     * \param pdus_only leaves out the stream input, which would have to be connected
     * \param flush_timeout_s after this many seconds without input, the waiting bytes leave in a
     *        shorter chain; with 0 they wait for the end of the stream
     * \param max_delay_s the waiting bytes also leave once the oldest has waited this many seconds;
     *        this is off if it or \p flush_timeout_s is 0
     * \param repair the share of erasure-coded payload to add: 0, or from 0.01 to 2
     * \param packets false keeps QAM to link version 2, which has only bursts
     */
    static sptr make(const chain_format::sptr& format, const std::array<int, 2>& durations = {1, 5},
                     double samples_per_chip = 4, bool pdus_only = false,
                     double flush_timeout_s = 0.5, double max_delay_s = 2, double repair = 0,
                     bool packets = true);

    /*!
     * \brief Changes the format from the next burst on, from any thread. Receivers follow.
     * \param format the new format
     * \throws std::invalid_argument for a change between QAM and durations, and in link version 1
     */
    virtual void set_format(const chain_format::sptr& format) = 0;

    //! Says that the input is about to end early; see bootstrap_framer_bb::cut_stream().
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
