// SPDX-License-Identifier: GPL-3.0-or-later
// Follows carrier, clock, level and noise through a burst, on its pilots alone. GNU Radio's loops
// steer by decisions, and at this SNR over a third of those are wrong.
#pragma once

#include "dsp/carrier_tracker.h"
#include "dsp/preamble_search.h"
#include "modem/burst/segment_reader.h"
#include "modem/burst/waveform.h"

namespace gr::shaping {

// Payload chips, scaled so that ln p(chip | x) is Re(chip conj(x)) plus a constant.
using soft_segment = std::array<sample, waveform::payload_chips>;

class synchroniser : public segment_reader
{
public:
    synchroniser(sample_store& store, const acquisition& found);

    // Of the segments that are read from now on.
    void expect(waveform::pilot_pattern pattern) { d_pattern = pattern; }

    bool can_read() const override;
    void read_segment() override;
    size_t waiting() const override { return d_segments.size(); }
    soft_segment take_segment();

    bool is_locked() const override;
    double time() const override { return d_clock.now().value * d_store.samples_per_chip(); }
    signal_quality quality() const override;
    double latest_snr() const override { return d_latest_snr; }

private:
    struct segment {
        std::array<sample, waveform::segment_chips> chips;
        ramp_tracker::ramp carrier; // what was taken out, at its start
        double noise;
        waveform::pilot_pattern pattern;
        double lead; // chips from the middle of the pilots before it to its start
    };

    struct pilot_sums {
        double level = 0; // means over the groups
        double spread = 0;
        double lateness = 0;
    };

    void follow_group(const segment& next, size_t group, double start, double step,
                      pilot_sums& sums);

    sample_store& d_store;
    iq_order d_order;
    waveform::pilot_pattern d_pattern = waveform::header_pilots;
    // Both run in chips of the sender. The carrier stands at the middle of the latest pilots.
    carrier_tracker d_carrier;
    ramp_tracker d_clock; // nominal chips of the receiver, at the middle of the latest segment
    double d_lead;        // from each of them to the start of the next segment
    double d_clock_lead;
    double d_amplitude;
    double d_noise;
    double d_lock_score;
    double d_latest_snr = 0;
    waveform::chip_sequence d_pilots{waveform::chip_sequence::pilots};
    std::deque<segment> d_segments;
    std::vector<double> d_phases;
};

} // namespace gr::shaping
