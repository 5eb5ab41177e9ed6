// SPDX-License-Identifier: GPL-3.0-or-later
// Samples to observations of symbols: search, header, body, and search again.
#pragma once

#include "dsp/preamble_search.h"
#include "modem/burst/body_reader.h"
#include "modem/burst/faded_header.h"
#include "modem/burst/synchroniser.h"
#include "modem/packet/packet_reader.h"

namespace gr::shaping {

struct receiver_status {
    bool locked = false;
    signal_quality quality;
    uint64_t bursts = 0;   // preambles found
    uint64_t rejected = 0; // of those, bursts that could not be used at all
    std::string problem;   // with this burst
    burst_contents heard;  // the latest usable header

    // Of each segment since the news before. Linear.
    std::vector<float> recent_snrs;
};

struct burst_news {
    receiver_status status;
    bool tells_status = false; // at the start and the end of a burst, and regularly in between

    // Where a burst's signal is lost, some without information end it.
    observation_buffer symbols;
    bool starts_burst = false; // with the first of them
    bool ends_burst = false;   // with the last

    // It comes whole and decoded, and counts as a burst.
    std::optional<received_packet> packet;

    // Bursts rejected since the last one that gave symbols. At the very end, it comes without any.
    uint64_t missed_before = 0;
};

class burst_receiver
{
public:
    // One that `finds_bursts` looks for the long kind too, and not only for packets.
    explicit burst_receiver(const modem_settings& settings, bool finds_bursts = true);

    void push(const sample* samples, size_t count);

    // No more samples come.
    void finish();

    // Nothing once all is done that the samples allow.
    std::optional<burst_news> next();

private:
    struct burst {
        burst(sample_store& store, const acquisition& where) : sync(store, where), found(where) {}

        segment_reader& reader() { return body ? body->segments() : sync; }

        synchroniser sync;
        acquisition found;
        size_t segments = waveform::header_segments; // all that are known to come
        size_t taken = 0;
        bool has_symbols = false;
        double lost_time = 0; // where the searches go on from, once it coasts
        size_t coasted = 0;   // segments since the lock was lost
        waveform::chip_sequence header_chips{waveform::chip_sequence::header};
        header_votes header_bits{};
        std::unique_ptr<body_reader> body;
    };

    bool step();
    bool search();
    void begin_burst(const acquisition& found);
    bool follow_packet();
    bool follow();
    bool search_while_coasting();
    void take_segment();
    bool read_header();
    void end_burst(const std::string& problem);
    double resume_time();
    void report(bool locked, const std::string& problem = {});

    modem_settings d_settings;
    header_reader d_headers;
    burst_news d_news;
    receiver_status d_status;
    uint64_t d_missed = 0;
    sample_store d_store;
    preamble_search d_search;
    double d_search_time;
    bool d_finds_bursts;
    preamble_search d_packet_search;
    double d_packet_search_time;
    packet_reader d_packets;
    double d_end_time = INFINITY;
    std::optional<burst> d_burst;
    std::optional<acquisition> d_next_burst; // that has ended the one before
};

} // namespace gr::shaping
