// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/chain_format.h>

#include <array>

namespace gr::shaping {

/*!
 * \brief Turns each chain from a framer into a burst of samples. docs/waveform.md specifies it.
 *
 * The first sample of a burst is tagged "tx_sob", and "packet_len" with the number of samples; the
 * last is tagged "tx_eob". Magnitudes stay below 1.
 */
class SHAPING_API duration_modulator_bc : virtual public gr::block
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<duration_modulator_bc>;

    /*!
     * \brief Makes the block.
     * \param format the format of the framer
     * \param durations the chips of a 0 and of a 1; they must differ, and be from 1 to 16
     * \param samples_per_chip from 2 to 128; it need not be a whole number
     */
    static sptr make(const chain_format::sptr& format, const std::array<int, 2>& durations = {1, 5},
                     double samples_per_chip = 4);
};

} // namespace gr::shaping
