// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

namespace gr::shaping {

/*!
 * \brief What happens to samples between two radios. By default, they only get a random phase.
 *
 * Levels in dB are relative to the signal's mean power, and an empty one turns its effect off.
 * The effects act in the order of the members.
 */
struct air_model {
    double sample_rate = 2e6;    //!< in Hz
    double samples_per_chip = 4; //!< a chip of QAM is a symbol

    std::optional<double> leak_db; //!< the sender's carrier

    double doppler_hz = 0; //!< the largest Doppler shift of Rayleigh fading; 0 for no fading
    double k_factor = 0;   //!< makes the fading Rician: direct power over scattered power

    std::optional<double> echo_db; //!< relative to the first path; together they have power 1
    double echo_delay_chips = 2;
    double echo_doppler_hz = 0; //!< how fast its phase turns, or how fast it fades
    bool echo_fades = false;

    double clock_offset_ppm = 0; //!< how much faster the sender's clock runs
    double frequency_offset_hz = 0;

    std::optional<double> snr_db; //!< the mean SNR per chip; the noise does not follow the fading

    std::optional<double> pulse_db; //!< noise that comes in pulses, while it lasts
    double pulse_length_s = 60e-6;
    double pulse_period_s = 2e-3;

    std::optional<double> image_db; //!< of the receiver's I/Q imbalance

    double agc_overshoot_db = 0; //!< more gain while the sender is silent; it settles in 2 ms
    double agc_step_db = 0;      //!< the gain falls and rises by this in turns, every 20 to 100 ms

    //! Of I and of Q; 0 keeps floats. Full scale is 12 dB above the rms of signal and noise.
    int sample_bits = 0;
};

} // namespace gr::shaping
