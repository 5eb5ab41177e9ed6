// SPDX-License-Identifier: GPL-3.0-or-later
// Samples through an air_model. The result depends on the seed, and not on how the input is cut.
#pragma once

#include <gnuradio/shaping/air_model.h>
#include <gnuradio/shaping/api.h>

#include "sim/path_gain.h"

#include <boost/random/normal_distribution.hpp>

#include <vector>

namespace gr::shaping {

// Throws std::invalid_argument, which names the setting that is out of range.
SHAPING_API void check_air_model(const air_model& model);

class air_channel
{
public:
    static constexpr int lookahead = 8;       // inputs after its own time that an output needs
    static constexpr int longest_echo = 4096; // in samples

    // The model's levels refer to `signal_power`.
    air_channel(const air_model& model, double signal_power, uint64_t seed);

    // Holds from the next output on. Phases, fading and clock go on from where they are.
    void set_model(const air_model& model, double signal_power);

    // Appends to `out`. Output n is the input at the time n (1 + clock offset).
    void pass(const sample* in, size_t count, std::vector<sample>& out);

    // Lets silence follow, until all input and its echo have come out.
    void flush(std::vector<sample>& out);

private:
    sample input_before(double delay) const;
    sample arrival();
    sample received(sample value, bool is_silent);
    sample gaussian();
    float agc_gain(bool is_silent);

    air_model d_model;
    random_bits d_random;
    boost::random::normal_distribution<float> d_normal;
    path_gain d_first_path, d_echo_path;

    std::vector<sample> d_inputs; // from the longest echo before the next output on
    size_t d_place;               // of the next output among them
    double d_fraction = 0;        // of a sample, after d_place

    std::complex<double> d_carrier = 1, d_carrier_turn;
    sample d_leak_phasor, d_image_phasor, d_leak, d_image;
    float d_noise_size = 0, d_pulse_size = 0;
    double d_pulse_time;  // since the latest pulse began, in periods
    double d_step_wait_s; // until the AGC's next step
    bool d_is_stepped = false;
    float d_stepped_gain = 1, d_idle_gain = 1;
    double d_idleness = 1; // falls to 0 while there is a signal
    float d_quantum = 0, d_full_scale = 0;
};

} // namespace gr::shaping
