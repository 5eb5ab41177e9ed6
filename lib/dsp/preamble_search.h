// SPDX-License-Identifier: GPL-3.0-or-later
// Finds bursts, and measures their time, carrier and level.
#pragma once

#include "dsp/sample_store.h"

#include <gnuradio/fft/fft.h>

#include <array>
#include <optional>

namespace gr::shaping {

// All hold at the middle of the preamble.
struct acquisition {
    double time;
    double phase;
    double turn; // radians per chip
    double amplitude;
    double noise; // power per chip
    iq_order order;
};

// The product of neighbouring chips does not depend on the carrier, so one correlation covers all
// frequency offsets. A second one covers the inverted spectrum. What they find is confirmed
// coherently.
class preamble_search
{
public:
    // The preamble's chips have a magnitude of 1. The window is a power of two, and at least twice
    // as long. A longer one costs less, and finds a preamble later.
    preamble_search(sample_store& store, std::vector<sample> preamble, size_t window_chips = 4096);

    // Samples that step() needs from its time on.
    double look_ahead() const;

    // Looks at the next stretch of start times, and moves `time` past it or past the start found.
    std::optional<acquisition> step(double& time);

private:
    double length() const { return static_cast<double>(d_preamble.size()); }
    // In half chips: the length of the preamble's products, and the starts that one step tries.
    size_t span() const;
    size_t places() const;

    std::optional<acquisition> search(double start, bool inverted);
    std::optional<acquisition> confirm(double start, bool inverted);
    acquisition measure(iq_order order, double start, double turn);
    std::complex<double> correlate(iq_order order, double start, double turn);

    sample_store& d_store;
    size_t d_window; // in half chips
    gr::fft::fft_complex_fwd d_forward;
    gr::fft::fft_complex_rev d_inverse;
    std::vector<sample> d_preamble;
    // Spectra: of its products, of their conjugates, and of the products of the signal.
    std::array<std::vector<sample>, 2> d_references;
    std::vector<sample> d_spectrum;
    std::vector<sample> d_chips;
    std::vector<double> d_energy;
};

} // namespace gr::shaping
