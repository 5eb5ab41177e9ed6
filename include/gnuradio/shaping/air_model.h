// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

namespace gr::shaping {

/*!
 * \brief A model of what happens to the samples between two radios.
 *
 * By default, the samples only get a random phase. Levels in dB are relative to the signal's mean
 * power, and an empty level turns its effect off. The effects act in the order of the members.
 */
struct air_model {
    //! The sample rate in Hz.
    double sample_rate = 2e6;
    //! The samples per chip, from 2 to 128. With QAM, a chip is a symbol.
    double samples_per_chip = 4;

    //! The level of the sender's carrier leak, in dB.
    std::optional<double> leak_db;

    //! The largest Doppler shift of Rayleigh fading, in Hz. With 0, there is no fading.
    double doppler_hz = 0;
    //! The direct power divided by the scattered power. Above 0, the fading is Rician.
    double k_factor = 0;

    //! The level of an echo, in dB relative to the first path. Both together have the power 1.
    std::optional<double> echo_db;
    //! The delay of the echo, in chips.
    double echo_delay_chips = 2;
    //! How fast the echo's phase turns, or how fast the echo fades, in Hz.
    double echo_doppler_hz = 0;
    //! Whether the echo has Rayleigh fading.
    bool echo_fades = false;

    //! How much faster the sender's sample clock runs than the receiver's, in parts per million.
    double clock_offset_ppm = 0;
    //! The offset of the carrier frequency, in Hz.
    double frequency_offset_hz = 0;

    //! The mean SNR per chip, in dB. The noise stays the same while the signal fades.
    std::optional<double> snr_db;

    //! The level of pulsed noise during a pulse, in dB.
    std::optional<double> pulse_db;
    //! The length of a noise pulse, in seconds.
    double pulse_length_s = 60e-6;
    //! The time from the start of one noise pulse to the start of the next, in seconds.
    double pulse_period_s = 2e-3;

    //! The level of the mirror image that the receiver's I/Q imbalance causes, in dB.
    std::optional<double> image_db;

    //! The extra gain of the receiver's AGC while the sender is silent, in dB. It settles in 2 ms.
    double agc_overshoot_db = 0;
    //! The step in dB by which the receiver's gain falls and rises in turns, every 20 to 100 ms.
    double agc_step_db = 0;

    /*!
     * \brief The resolution of I and of Q, from 2 to 16 bits. With 0, the samples stay floats.
     *
     * Full scale is 12 dB above the rms of signal and noise.
     */
    int sample_bits = 0;
};

} // namespace gr::shaping
