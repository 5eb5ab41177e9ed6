// SPDX-License-Identifier: GPL-3.0-or-later
// Two signal levels in Gaussian noise.
#pragma once

#include <gnuradio/shaping/channel_model.h>

namespace gr::shaping {

// The noise has variance 1.
class gaussian_channel : public channel_model
{
public:
    gaussian_channel(double level_of_zero, double level_of_one, const duration_pair& durations);

    void llrs(const float* outputs, size_t count, float* result) const override;
    recipe made_from() const override { return {"gaussian", d_level[0], d_level[1]}; }
    bool has_binary_output() const override { return false; }
    discrete_channel matrix() const override;
    void transmit(const uint8_t* symbols, size_t count, random_bits& noise,
                  float* outputs) const override;

private:
    std::array<double, 2> d_level;
};

} // namespace gr::shaping
