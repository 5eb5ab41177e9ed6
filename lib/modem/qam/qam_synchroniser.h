// SPDX-License-Identifier: GPL-3.0-or-later
// Follows a burst of QAM. Once the header is read, all chips before the body are known: they train
// the equaliser, and then settle carrier and clock. From there on the pilots steer. The data could
// add little, since shaped symbols near their limit look like noise.
#pragma once

#include "dsp/equaliser.h"
#include "modem/burst/body_reader.h"
#include "modem/burst/burst_modulator.h"
#include "modem/burst/synchroniser.h"

namespace gr::shaping {

class qam_synchroniser : public segment_reader, public body_reader
{
public:
    // The store must hold the burst from this chip on.
    static constexpr size_t first_chip = waveform::segment_chips / 2;

    qam_synchroniser(sample_store& store, const burst_timing& timing, const burst_header& header,
                     const burst_contents& burst);

    segment_reader& segments() override { return *this; }
    bool can_read() const override;
    void read_segment() override;
    size_t waiting() const override { return d_segments.size(); }

    // The symbols have unit power. They are erased where something else was heard.
    void take_segment(observation_buffer& out) override;
    void finish(size_t most_unknown, observation_buffer& out) override;

    bool is_locked() const override;
    double time() const override { return d_clock.now().value * d_store.samples_per_chip(); }
    signal_quality quality() const override;

private:
    struct training {
        equaliser filter;
        double phase; // behind it, at the start of the second segment
    };

    struct segment {
        std::array<sample, waveform::segment_chips + 2> chips; // with a neighbour at each end
        ramp_tracker::ramp carrier;                            // what was taken out, at its start
        double lead; // chips from the measurement before it to its start
        double level;
        bool is_usual; // in its power
    };

    // Means over the known chips of a segment, at the level that was expected.
    struct residuals {
        double level = 0;
        double noise = 0;
        double lateness = 0;
    };

    static training train(sample_store& store, const burst_timing& timing,
                          const burst_header& header);
    void follow(segment& next);
    residuals follow_carrier(const segment& next, double noise);
    void follow_level(segment& next, const residuals& found, double power);

    sample_store& d_store;
    iq_order d_order;
    float d_peak;  // the largest magnitude of a symbol
    size_t d_left; // symbols
    training d_training;
    burst_chips d_known; // 0 for a symbol
    size_t d_next_chip = waveform::segment_chips;
    carrier_tracker d_carrier;
    ramp_tracker d_clock; // as in synchroniser
    double d_lead = 0;
    double d_level = 1;
    double d_noise; // beside a signal of power 1
    double d_lock_score = 1;
    size_t d_unusual = 0; // segments in a row
    std::deque<segment> d_segments;
    std::vector<double> d_phases;
};

} // namespace gr::shaping
