// SPDX-License-Identifier: GPL-3.0-or-later
// The complex gain of a channel and its noise, from evenly spaced pilots before and after.
//
// While the level is steady, only the phase moves, and a carrier_tracker knows that best. Otherwise
// the pilots are averaged in a window, whose length is the one that best predicts each from the
// others.
#pragma once

#include <complex>
#include <vector>

namespace gr::shaping {

class gain_smoother
{
public:
    struct estimate {
        std::complex<double> gain;
        double noise; // with the error of the gain, on the symbols since the pilot before
    };

    // Pilots on each side that it looks at.
    static constexpr size_t reach = 64;

    // What a measurement on known chips has found.
    void start(double level, double noise);

    // `gain` is a pilot as received over what was sent. `damage` is a variance beyond the usual
    // noise.
    void add(std::complex<double> gain, double damage);

    // Of the waiting pilots, from 0.
    void replace(size_t number, std::complex<double> gain);

    // The pilots so far only serve as the past of later ones.
    void skip();

    // Those that have been added, and not yet estimated.
    size_t waiting() const { return d_pilots.size() - d_next; }

    // For the pilot before the next `count` waiting ones, and for those. `phases` are the
    // tracker's, for that pilot and all that wait.
    const std::vector<estimate>& take(size_t count, const std::vector<double>& phases);

    double noise() const { return d_noise; }
    bool is_steady() const { return d_is_steady; }

private:
    struct pilot {
        std::complex<double> gain;
        double weight;
        std::complex<double> turn = 1; // by the tracker
    };

    double cost(double error) const;
    double smooth(double length, std::vector<std::complex<double>>& without,
                  std::vector<double>& weights) const;
    void choose();
    double noise_around(size_t place) const;
    void learn(size_t count);

    std::vector<pilot> d_pilots;
    size_t d_next = 0;
    double d_level = 1;
    double d_noise = 1;
    bool d_is_steady = true;

    // Of the chosen window and of the one being tried: each pilot's gain as the others give it, and
    // their weight.
    std::vector<std::complex<double>> d_predicted, d_tried;
    std::vector<double> d_weights, d_tried_weights;
    std::vector<double> d_errors; // squared
    std::vector<estimate> d_estimates;
};

} // namespace gr::shaping
