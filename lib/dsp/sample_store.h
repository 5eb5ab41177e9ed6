// SPDX-License-Identifier: GPL-3.0-or-later
// The recent samples, without their DC offset, and the matched filter on them.
#pragma once

#include "dsp/offset_remover.h"
#include "dsp/pulse_filter.h"
#include "dsp/sample_cleaner.h"

#include <cstdint>
#include <vector>

namespace gr::shaping {

// How I and Q of a burst have reached the receiver.
struct iq_order {
    // They are swapped, or the spectrum is inverted. But for a phase, both conjugate the signal.
    bool inverted = false;
    // Each imaginary part belongs to the real part after it, as when a recording has lost one part.
    bool slipped = false;
};

// Times count samples, and begin with some silence before the first.
class sample_store
{
public:
    explicit sample_store(double samples_per_chip);

    double samples_per_chip() const { return d_samples_per_chip; }

    void append(const sample* samples, size_t count);

    // Before the first samples, and without a say in the offset.
    void append_silence(size_t count) { d_samples.resize(d_ready += count); }

    // The times that chips() can be asked for.
    double earliest() const { return static_cast<double>(d_first + d_filter.reach() + 1); }
    double latest() const
    {
        return static_cast<double>(d_first + d_ready) - static_cast<double>(d_filter.reach() + 2);
    }

    void forget_before(double time);

    // The filter's outputs at start, start + step, ..., with a carrier taken out that has `phase`
    // at the start and turns by `turn` per step. The order is undone first.
    void chips(iq_order order, double start, double step, size_t count, double phase, double turn,
               sample* out);

    // The same from cleaned samples. Adds to `damage` what pulses have left on each output.
    void clean_chips(iq_order order, double start, double step, size_t count, double phase,
                     double turn, sample_cleaner& cleaner, sample* out, float* damage);

private:
    // The samples that some outputs need, in the right order.
    struct stretch {
        const sample* samples;
        size_t count;
        double lead; // up to the first output
    };

    stretch stretch_for(iq_order order, double start, double step, size_t count);
    void filter(stretch from, iq_order order, double step, size_t count, double phase, double turn,
                sample* out);

    double d_samples_per_chip;
    pulse_filter d_filter;
    std::vector<sample> d_samples;
    uint64_t d_first = 0;
    size_t d_ready; // samples whose offset is removed
    offset_remover d_offset;
    std::vector<sample> d_ordered;
    std::vector<sample> d_cleaned;
    std::vector<sample> d_turned;
};

} // namespace gr::shaping
