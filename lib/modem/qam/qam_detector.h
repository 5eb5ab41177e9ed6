// SPDX-License-Identifier: GPL-3.0-or-later
// From the chips of QAM segments to symbols and their noise: equalises, takes out the gain and what
// the sender has added, and learns from its own soft decisions.
#pragma once

#include "dsp/gain_smoother.h"
#include "mapping/observations.h"
#include "mapping/soft_decisions.h"
#include "modem/qam/qam_segment.h"

namespace gr::shaping {

class qam_detector
{
public:
    // What the known chips of a group give for the gain, and the variance of that.
    struct measurement {
        std::complex<double> gain;
        double variance;
    };
    using measurements = std::array<measurement, qam_segment::groups>;

    // The rate is in bits per symbol.
    qam_detector(const ask& part, double rate);

    // Segments that are all known come first, and train it. The gains have a level of about 1.
    measurements train(const qam_segment& segment);

    // Where there are few of them, it then learns all that they can teach.
    void rehearse(const std::vector<qam_segment>& segments);

    measurements add(const qam_segment& segment);

    // With its own chips behind the equaliser.
    qam_segment equalised(const qam_segment& segment) const;

    // Measures the pilots of a waiting segment, from 0, again: the equaliser has changed since.
    void refresh(size_t number, const qam_segment& segment);

    // For the oldest segment that was added. `phases` are as in gain_smoother::take(). Appends up
    // to `most` symbols, of unit power.
    void detect(const qam_segment& segment, const std::vector<double>& phases, size_t most,
                observation_buffer& out);

    // Of the latest segment that trained it or was detected.
    double snr() const { return d_snr; }
    double pilot_correlation() const { return d_correlation; }

private:
    using row = std::array<sample, qam_segment::length>;

    struct fit {
        row gains;
        row errors;
        measurements found; // not yet over the level
        double level;
        double noise;
    };

    fit fit_of(const qam_segment& segment, const equaliser& filter) const;
    void note_pilots(const qam_segment& segment);
    sample as_sent(sample symbol) const { return symbol + d_leak + d_image * std::conj(symbol); }
    void recover(const qam_segment& segment, const row& equalised, const row& gains);
    void learn_sender(const row& gains, const row& symbols, const row& errors, double memory);
    void learn(const qam_segment& segment, const row& equalised, const row& gains,
               const row& symbols, const std::array<float, qam_segment::length>& variances);

    equaliser d_equaliser;
    gain_smoother d_gains;
    soft_decisions d_decisions;
    float d_peak;
    double d_least_snr; // Shannon's
    sample d_leak;      // the sender's carrier
    sample d_image;     // and its I/Q image
    size_t d_trained = 0;
    double d_level = 1;
    double d_noise = 1; // while it trains
    double d_snr = 1;
    double d_recent_snr = 0;
    double d_correlation = 1;
};

} // namespace gr::shaping
