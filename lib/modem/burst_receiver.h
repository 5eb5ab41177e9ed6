// SPDX-License-Identifier: GPL-3.0-or-later
// Samples to channel LLRs, or to I and Q of QAM symbols: search, header, symbols, and search again.
#pragma once

#include "modem/duration/duration_detector.h"
#include "modem/qam/qam_synchroniser.h"

#include <functional>

namespace gr::shaping {

struct receiver_status {
    bool locked = false;
    signal_quality quality;
    uint64_t bursts = 0;   // preambles found
    uint64_t rejected = 0; // of those, bursts that could not be used at all
    std::string problem;   // with this burst
    burst_contents heard;  // the latest usable header
};

struct soft_symbols {
    std::vector<float> values;
    bool starts_burst = false;  // with the first of them
    bool ends_burst = false;    // with the last
    // Bursts rejected since the last one that gave values. At the very end, a lone 0 brings it.
    uint64_t missed_before = 0;
};

class burst_receiver
{
public:
    // Is told at the start and the end of a burst, and regularly in between.
    using listener = std::function<void(const receiver_status&)>;

    burst_receiver(const modem_settings& settings, listener report);

    void push(const sample* samples, size_t count);

    // No more samples come.
    void finish();

    // Does a little of the work that the samples allow, and returns whether there was any. `out`
    // must be empty. Where a burst's signal is lost, some values without information end it.
    bool step(soft_symbols& out);

    const burst_contents& heard() const { return d_status.heard; }

private:
    struct burst {
        burst(sample_store& store, const acquisition& found) : sync(store, found), start(found.time)
        {
        }

        segment_reader& reader() { return qam ? static_cast<segment_reader&>(*qam) : sync; }
        bool is_in_body() const { return detector || qam; }

        synchroniser sync;
        double start;
        size_t segments = waveform::header_segments; // all that are known to come
        size_t taken = 0;
        size_t delivered = 0; // soft symbols
        waveform::chip_sequence header_chips{waveform::chip_sequence::header};
        std::array<float, 8 * burst_header_size> header_bits{};
        std::optional<duration_detector> detector;
        std::optional<qam_synchroniser> qam; // takes over from sync
    };

    bool search();
    bool follow(soft_symbols& out);
    void take_segment(std::vector<float>& llrs);
    void read_header(soft_symbols& out);
    void end_burst(const std::string& problem, soft_symbols& out);
    double resume_time();
    void report(bool locked, const std::string& problem = {});

    modem_settings d_settings;
    header_reader d_headers;
    listener d_report;
    receiver_status d_status;
    uint64_t d_missed = 0;
    sample_store d_store;
    preamble_search d_search;
    double d_search_time;
    double d_end_time = INFINITY;
    std::optional<burst> d_burst;
};

} // namespace gr::shaping
