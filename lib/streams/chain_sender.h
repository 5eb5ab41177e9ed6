// SPDX-License-Identifier: GPL-3.0-or-later
// The parts of streams to chains, with their headers and their repair.
#pragma once

#include <gnuradio/shaping/chain_format.h>

#include "framing/chain.h"

#include <optional>

namespace gr::shaping {

// The header has the shape that the format gives the payload.
struct chain_contents {
    chain_header header;
    std::vector<uint8_t> payload;
};

class chain_sender
{
public:
    // `repair` is the share of erasure-coded payload to add.
    explicit chain_sender(chain_format::sptr format, double repair = 0);

    const chain_format::sptr& format() const { return d_format; }

    // Between two parts.
    void set_format(chain_format::sptr format);

    // A part holds up to most_bytes(). When more waits, usual_bytes() should leave: with repair,
    // that is half, so that no stream ends on a part too small to outlast an outage.
    size_t most_bytes() const { return d_repair > 0 ? 2 * d_usual_bytes : d_usual_bytes; }
    size_t usual_bytes() const { return d_usual_bytes; }

    // For the stream that starts next. Without a name, it is known by its first part.
    void name_stream(std::optional<uint64_t> name, bool repeats);

    // After name_stream(): the label leaves before that stream's first chain and after its last.
    void label_stream(std::vector<uint8_t> label, bool is_last_file);

    // After chain_header::stream_end, a new stream starts.
    void begin_part(const uint8_t* payload, size_t size, uint8_t flags);
    bool is_in_stream() const { return d_in_stream; }
    bool has_next() const { return d_chains_left > 0 || d_label_leads || d_label_trails; }
    chain next();
    chain_contents next_contents(); // instead, for whoever lays it out

    // A part without repair.
    chain send(const uint8_t* payload, size_t size, uint8_t flags);

private:
    void divide(size_t size);
    chain_contents next_share();
    chain_contents next_label();

    chain_format::sptr d_format;
    double d_repair;
    size_t d_usual_bytes = 0;
    std::optional<uint64_t> d_name;
    bool d_repeats = false;
    bool d_in_stream = false;
    chain_header d_header; // of the next chain
    size_t d_chains_left = 0;
    std::vector<uint8_t> d_part;

    std::vector<uint8_t> d_label;
    bool d_is_labelled = false;
    bool d_is_last_file = false;
    bool d_label_leads = false;
    bool d_label_trails = false;
    bool d_batch_goes_on = false; // and with it the numbers of the chains
};

} // namespace gr::shaping
