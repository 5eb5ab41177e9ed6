// SPDX-License-Identifier: GPL-3.0-or-later
// Chooses a packet's mode from the SNRs that the peer has reported, and from what was lost.
#pragma once

#include <cstddef>
#include <deque>
#include <vector>

namespace gr::shaping {

class rate_control
{
public:
    // `modes` may carry data; empty for all. `tick_s` is the protocol's unit of time.
    rate_control(std::vector<unsigned> modes, double tick_s);

    // `delay_s` is how old a report is by the time that it is acted on.
    void note_snr(double time_s, double snr_db, double delay_s);
    void forget_snrs();

    // The fate of a word that left at that margin.
    void note_word(bool has_arrived, double margin_db);

    bool knows_snr() const { return !d_outlook_db.empty(); }
    bool is_steady() const { return d_is_steady; }
    double margin_db() const { return d_margin_db; }

    // The mode that is expected to deliver most, in words of up to that size.
    unsigned best_mode(size_t word_bytes, double spare_db = 0) const;

    // For a packet without data, which should be short but must arrive.
    unsigned safe_mode(size_t word_bytes) const;

private:
    struct report {
        double time_s, snr_db;
    };

    bool look_steady();
    void look_fading(double delay_s);

    std::vector<unsigned> d_modes;
    double d_tick_s;
    std::deque<report> d_reports;
    std::vector<double> d_outlook_db; // equally likely SNRs of the next packet, in rising order
    bool d_is_steady = true;
    double d_margin_db = 0;
};

} // namespace gr::shaping
