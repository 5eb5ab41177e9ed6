// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/channel_model.h>
#include <gnuradio/sync_block.h>

namespace gr::shaping {

/*!
 * \brief Sends symbols, one per byte, through a channel_model and adds up their durations.
 * \tparam Output the type of the channel's outputs
 */
template <class Output>
class SHAPING_API binary_channel : virtual public gr::sync_block
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<binary_channel<Output>>;

    /*!
     * \brief Makes the block.
     * \param channel the noise, and the durations of 0 and 1
     * \param seed one seed always gives the same noise
     */
    static sptr make(const channel_model::sptr& channel, uint64_t seed = 0);

    /*!
     * \brief Changes the channel, from any thread.
     * \param channel the new channel
     */
    virtual void set_channel(const channel_model::sptr& channel) = 0;

    //! The sum of the durations of all symbols so far.
    virtual double air_time() const = 0;

    //! The share of ones among all symbols so far.
    virtual double p_one() const = 0;
};

//! For channels that put out 0 or 1.
using binary_channel_bb = binary_channel<uint8_t>;
//! For any channel; the outputs are floats.
using binary_channel_bf = binary_channel<float>;

} // namespace gr::shaping
