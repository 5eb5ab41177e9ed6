// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/api.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

namespace gr::shaping {

class random_bits;
struct discrete_channel;

/*!
 * \brief A memoryless channel with the inputs 0 and 1, each of which has a duration.
 *
 * It is immutable, so any number of GNU Radio blocks and threads may share one.
 */
class SHAPING_API channel_model : public std::enable_shared_from_this<channel_model>
{
public:
    //! A shared pointer to a channel.
    using sptr = std::shared_ptr<channel_model>;

    //! The durations of a 0 and of a 1, in any unit of time.
    using duration_pair = std::array<double, 2>;

    /*!
     * \brief Makes a binary symmetric channel.
     * \param epsilon the probability that a symbol is flipped, from 0 to 0.5
     * \param durations the durations of a 0 and of a 1, in any unit of time
     */
    static sptr binary_symmetric(double epsilon, const duration_pair& durations = {1, 5});

    /*!
     * \brief Makes a channel that flips a 0 and a 1 with different probabilities.
     * \param flip_zero the probability that a 0 arrives as 1. It is 0 for the Z channel.
     * \param flip_one the probability that a 1 arrives as 0. The sum of both must be below 1.
     * \param durations the durations of a 0 and of a 1, in any unit of time
     */
    static sptr binary_asymmetric(double flip_zero, double flip_one,
                                  const duration_pair& durations = {1, 1});

    /*!
     * \brief Makes a channel with on-off keying in real Gaussian noise of variance 1.
     *
     * The mean power is limited, so the rarer the ones are, the stronger each is sent.
     *
     * \param snr_db the mean square of the symbols, in dB from -40 to 100
     * \param p_one the share of ones that will be sent, which sets their level
     * \param durations the durations of a 0 and of a 1, in any unit of time
     */
    static sptr on_off(double snr_db, double p_one = 0.5, const duration_pair& durations = {1, 1});

    /*!
     * \brief Makes a channel with BPSK in real Gaussian noise of variance 1.
     * \param esn0_db Es/N0, in dB from -100 to 100
     * \param durations the durations of a 0 and of a 1, in any unit of time
     */
    static sptr bpsk(double esn0_db, const duration_pair& durations = {1, 1});

    //! Destroys the channel.
    virtual ~channel_model() = default;

    //! The durations of a 0 and of a 1.
    const duration_pair& durations() const { return d_durations; }

    //! The capacity, in bits per unit of duration.
    virtual double capacity() const;

    //! The share of ones that achieves the capacity. Make the matcher for this value.
    virtual double p_one() const;

    /*!
     * \brief Returns the same channel for another share of ones.
     *
     * Only on_off() channels change, because their level depends on that share.
     *
     * \param p_one the share of ones that will be sent
     */
    virtual sptr for_ones(double p_one) const;

    /*!
     * \brief Computes the soft bit ln(P(y | 1) / P(y | 0)) of each channel output y.
     * \param outputs the channel outputs
     * \param count the number of outputs
     * \param result receives \p count soft bits. It may be the same array as \p outputs.
     */
    virtual void llrs(const float* outputs, size_t count, float* result) const = 0;

    //! \cond INTERNAL
    struct recipe {
        std::string kind;
        double first, second;
    };
    virtual recipe made_from() const = 0;
    static sptr make(const recipe& from, const duration_pair& durations);
    virtual bool has_binary_output() const = 0;
    virtual discrete_channel matrix() const = 0;
    // Uses `noise` symbol by symbol, so the result does not depend on how a stream is cut.
    virtual void transmit(const uint8_t* symbols, size_t count, random_bits& noise,
                          float* outputs) const = 0;
    //! \endcond

protected:
    /*!
     * \brief Stores the durations for a derived class.
     * \param durations the durations of a 0 and of a 1, in any unit of time
     */
    explicit channel_model(const duration_pair& durations);

private:
    duration_pair d_durations;
};

} // namespace gr::shaping
