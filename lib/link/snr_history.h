// SPDX-License-Identifier: GPL-3.0-or-later
// The SNR that a sender can count on, from what a receiver has measured of late.
#pragma once

#include <cstddef>
#include <deque>
#include <optional>

namespace gr::shaping {

// Its memory is bounded: it holds the last 2^23 chips or so, in groups of segments.
class snr_history
{
public:
    // The linear SNR of the next 256 chips.
    void add(double snr);

    // The mean in a steady channel, and less by what fading has cost. Nothing before any add().
    std::optional<double> dependable_snr_db() const;

private:
    struct group {
        double snr = 0;  // the sum
        double bits = 0; // likewise, of log2(1 + SNR)
        size_t segments = 0;

        group& operator+=(const group& other);
        double mean_db() const;
        double equivalent_db() const; // of a steady channel with the same capacity
    };

    std::deque<group> d_groups;
};

} // namespace gr::shaping
