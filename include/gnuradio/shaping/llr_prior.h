// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/channel_model.h>
#include <gnuradio/sync_block.h>

namespace gr::shaping {

//! Turns the outputs y of a channel into soft bits: ln P(y | 1) / P(y | 0) + ln P(1) / P(0).
template <class Input>
class SHAPING_API llr_prior : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<llr_prior<Input>>;

    /*!
     * \param channel what the receiver takes the channel to be
     * \param p_one matcher::p_one() before a decoder; 0.5 before a deframer, which adds the prior
     */
    static sptr make(const channel_model::sptr& channel, double p_one = 0.5);

    virtual void set_channel(const channel_model::sptr& channel) = 0;
    virtual void set_p_one(double p_one) = 0;
};

using llr_prior_bf = llr_prior<uint8_t>; //!< for channels that put out 0 or 1
using llr_prior_ff = llr_prior<float>;

} // namespace gr::shaping
