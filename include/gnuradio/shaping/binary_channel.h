// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/channel_model.h>
#include <gnuradio/sync_block.h>

namespace gr::shaping {

//! Sends symbols, one per byte, through a channel_model and accounts their air time.
template <class Output>
class SHAPING_API binary_channel : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<binary_channel<Output>>;

    //! One \p seed always gives the same noise.
    static sptr make(const channel_model::sptr& channel, uint64_t seed = 0);

    virtual void set_channel(const channel_model::sptr& channel) = 0;

    //! The sum of the durations of all symbols so far.
    virtual double air_time() const = 0;

    //! The share of ones among them.
    virtual double p_one() const = 0;
};

using binary_channel_bb = binary_channel<uint8_t>; //!< for channels that put out 0 or 1
using binary_channel_bf = binary_channel<float>;

} // namespace gr::shaping
