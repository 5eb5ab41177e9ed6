// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/air_model.h>
#include <gnuradio/shaping/api.h>

namespace gr::shaping {

//! Sends samples through an air_model. Tags do not pass.
class SHAPING_API air_channel_cc : virtual public gr::block
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<air_channel_cc>;

    /*!
     * \brief Makes the block.
     * \param model the fading, echo, offsets, noise and faults
     * \param signal_power the mean power of the input, to which the model's levels refer
     * \param seed one seed always gives the same fading and noise
     * \throws std::invalid_argument for a setting out of range, which it names
     */
    static sptr make(const air_model& model, double signal_power = 1, uint64_t seed = 0);

    /*!
     * \brief Changes the model, from any thread. Phases, fading and clock go on from where they
     * are.
     * \param model the new model
     * \param signal_power the mean power of the input
     */
    virtual void set_model(const air_model& model, double signal_power = 1) = 0;
};

} // namespace gr::shaping
