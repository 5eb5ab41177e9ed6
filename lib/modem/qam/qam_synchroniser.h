// SPDX-License-Identifier: GPL-3.0-or-later
// Follows carrier and clock through a burst of QAM, and has a detector work on its segments. Once
// the header is read, all chips before the body are known: they train all three. From there on the
// pilots steer carrier and clock.
#pragma once

#include "coding/qam_mode.h"
#include "dsp/carrier_tracker.h"
#include "dsp/preamble_search.h"
#include "modem/burst/body_reader.h"
#include "modem/qam/pilot_clock.h"
#include "modem/qam/qam_detector.h"

namespace gr::shaping {

// Chips count from the first of the preamble. The first three are whole segments.
struct qam_layout {
    size_t preamble_chips;
    size_t first_chip;             // that is read
    size_t known_chips;            // before the body
    std::function<sample()> known; // each chip from the first on; 0 for a symbol
    size_t symbols;
    bool is_padded = true; // to a whole segment; otherwise to a whole group
};

class qam_synchroniser : public segment_reader, public body_reader
{
public:
    // The store must hold the burst from so many chips before the first that is read on.
    static constexpr size_t lead_chips = 32;

    qam_synchroniser(sample_store& store, const acquisition& found, qam_layout burst,
                     const qam_mode& mode);

    segment_reader& segments() override { return *this; }
    bool can_coast() const override;
    bool can_read() const override;
    void read_segment() override;
    size_t waiting() const override { return d_segments.size(); }

    // The symbols have unit power. They are erased where something else was heard.
    void take_segment(observation_buffer& out) override;
    void finish(size_t most_unknown, observation_buffer& out) override;

    bool is_locked() const override;
    double time() const override { return d_clock.now().value * d_store.samples_per_chip(); }
    signal_quality quality() const override;
    double latest_snr() const override { return d_detector.snr(); }

    // On the known chips, which the sender distorts least.
    double trained_snr() const { return d_trained_snr; }

private:
    struct segment : qam_segment {
        ramp_tracker::ramp carrier; // what was taken out, at its start
    };

    bool is_short() const;
    size_t chips_in_next() const;
    void train();
    void correct_young_clock(const segment& next);
    void follow(segment& next);

    sample_store& d_store;
    iq_order d_order;
    float d_scale; // brings the preamble to a level of 1
    size_t d_left; // symbols
    qam_layout d_burst;
    size_t d_next_chip;
    sample_cleaner d_cleaner;
    qam_detector d_detector;

    // The chips keep all changes of the phase, since those of a fade are not the carrier's.
    double d_phase;
    carrier_tracker d_carrier;
    double d_lead = 0; // chips from the tracker's latest step to the next segment
    pilot_clock d_clock;
    bool d_has_jumped = false;

    double d_lock_score = 1;
    double d_snr = 0;
    double d_trained_snr = 0;
    double d_snr_segments = 0;
    std::deque<segment> d_segments;
    std::vector<double> d_phases;
};

} // namespace gr::shaping
