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
 * Immutable: any number of blocks and threads may share one.
 */
class SHAPING_API channel_model : public std::enable_shared_from_this<channel_model>
{
public:
    using sptr = std::shared_ptr<channel_model>;
    using duration_pair = std::array<double, 2>;

    //! Flips each symbol with probability \p epsilon, from 0 to 0.5.
    static sptr binary_symmetric(double epsilon, const duration_pair& durations = {1, 5});

    //! Flips a 0 and a 1 with their own probabilities. The Z channel has a \p flip_zero of 0.
    static sptr binary_asymmetric(double flip_zero, double flip_one,
                                  const duration_pair& durations = {1, 1});

    /*!
     * \brief On-off keying in real Gaussian noise of variance 1, under a limit on the mean power.
     * \param snr_db the mean square of the symbols
     * \param p_one the share of ones that will be sent, which sets their level
     * \param durations of a 0 and of a 1
     */
    static sptr on_off(double snr_db, double p_one = 0.5, const duration_pair& durations = {1, 1});

    //! BPSK in real Gaussian noise of variance 1, at that Es/N0.
    static sptr bpsk(double esn0_db, const duration_pair& durations = {1, 1});

    virtual ~channel_model() = default;

    const duration_pair& durations() const { return d_durations; }

    //! In bits per unit of duration.
    virtual double capacity() const;

    //! The P(1) that achieves capacity, and so the one to build a matcher for.
    virtual double p_one() const;

    //! The same channel for symbols with that share of ones. Only a power limit makes a difference.
    virtual sptr for_ones(double p_one) const;

    //! ln P(y | 1) / P(y | 0) for each of \p count outputs y. In place is allowed.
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
    explicit channel_model(const duration_pair& durations);

private:
    duration_pair d_durations;
};

} // namespace gr::shaping
