// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/channel_model.h>
#include <gnuradio/sync_block.h>

#include <optional>

namespace gr::shaping {

/*!
 * \brief Turns the outputs y of a channel into soft bits: ln P(y | 1) / P(y | 0) + ln P(1) / P(0).
 *
 * The prior P(1) can be automatic. If the soft bits go to our BP Decoder, it is then the P(1) of
 * the dematcher after that decoder, or else of the matcher before the encoder, and only data bits
 * get it. In all other cases it is 0.5, which is right before a deframer.
 *
 * \tparam Input the type of the channel's outputs
 */
template <class Input>
class SHAPING_API llr_prior : virtual public gr::sync_block
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<llr_prior<Input>>;

    /*!
     * \brief Makes the block.
     * \param channel what the receiver takes the channel to be
     * \param p_one the prior for every symbol, between 0 and 1; no value is automatic
     */
    static sptr make(const channel_model::sptr& channel, const std::optional<double>& p_one = 0.5);

    /*!
     * \brief Changes the channel, from any thread.
     * \param channel the new channel
     */
    virtual void set_channel(const channel_model::sptr& channel) = 0;

    /*!
     * \brief Changes the prior, from any thread.
     * \param p_one as in make()
     */
    virtual void set_p_one(const std::optional<double>& p_one) = 0;
};

//! For channels that put out 0 or 1.
using llr_prior_bf = llr_prior<uint8_t>;
//! For any channel; the inputs are floats.
using llr_prior_ff = llr_prior<float>;

} // namespace gr::shaping
