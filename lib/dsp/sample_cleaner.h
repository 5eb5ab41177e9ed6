// SPDX-License-Identifier: GPL-3.0-or-later
// Takes out of a burst's samples what the matched filter would spread: pulses of interference, and
// the receiver's I/Q image.
#pragma once

#include "common/sample.h"

#include <vector>

namespace gr::shaping {

class sample_cleaner
{
public:
    explicit sample_cleaner(double samples_per_chip);

    // For a stretch of some hundred chips, without its DC offset and with its carrier.
    void clean(sample* samples, size_t count);

    // Adds the variance that the latest stretch's pulses leave on the chips at `first`,
    // first + step, ..., which count its samples.
    void add_damage(double first, double step, size_t count, float* variances) const;

    // The share of the conjugate that it takes out.
    sample image() const { return d_image; }

private:
    struct hit {
        double place;
        double chips;   // that it lasts
        float variance; // on each of them
    };

    void blank(sample* samples, size_t count);
    void blank_group(sample* samples, size_t first, size_t end, float level);
    void cancel_image(sample* samples, size_t count);

    double d_samples_per_chip;
    std::vector<float> d_levels;
    std::vector<hit> d_hits;
    std::complex<double> d_squares; // the mean of the samples' squares over their power
    double d_chips = 0;             // that it rests on
    sample d_image;
};

} // namespace gr::shaping
