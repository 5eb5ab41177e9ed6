// SPDX-License-Identifier: GPL-3.0-or-later
// Observations to blocks: follows chains of either version, and has their blocks opened in turn.
#pragma once

#include <gnuradio/shaping/chain_format.h>

#include "framing/chain_listener.h"
#include "framing/chain_openers.h"
#include "framing/marker_search.h"

namespace gr::shaping {

// Of QAM symbols: right, or constant but for slips by quarter turns.
enum class carrier_phase { removed, unknown };

class chain_receiver
{
public:
    // The listener must outlive it.
    chain_receiver(const chain_format::sptr& format, int max_iterations, chain_listener& listener,
                   carrier_phase phase = carrier_phase::removed);

    // Takes symbols of the format's kind, up to the end of the next block. Returns how many.
    size_t push(const observations& symbols, size_t count);

    // The symbols so far end here, and a chain of that format starts with the next.
    void cut(const chain_format::sptr& format);
    const chain_format::sptr& format() const { return d_format; }

    level_meter& meter() { return d_meter; }

private:
    enum class state { at_chain_start, in_chain, searching };

    size_t available() const { return d_window.end() - d_position; }
    observations here() const { return d_window.at(d_position); }
    uint64_t earliest_marker() const;
    size_t needed() const;
    size_t block_symbols() const;
    void work();
    void expect_chain();
    bool seek_marker(uint64_t end);
    bool ends_in_first_block();

    void read_marker();
    void expect_form(uint8_t form);
    void open_chain();
    void guess_header();
    void conclude_opening();
    std::string problem_with(const chain_header& header) const;
    void receive_block();
    void conclude_block(const decode_result& result, const uint8_t* body);
    void abandon_chain();

    chain_format::sptr d_format;
    int d_max_iterations;
    chain_listener& d_listener;
    level_meter d_meter;
    std::optional<chain_openers> d_openers;
    symbol_window d_window;
    marker_search d_markers{1, false};
    uint64_t d_position = 0; // of the next block
    state d_state = state::at_chain_start;

    // A chain's first block is read in steps: marker, form, first word, the others.
    size_t d_first_symbols = 0;    // that the next step needs
    std::optional<uint8_t> d_form; // 0 for an ur-block
    decode_result d_opening;

    chain_sizes d_sizes;   // in the version of the chain
    chain_header d_header; // the latest; of no blocks before the first
    size_t d_block = 0;
    bool d_has_checks = false;
    std::vector<uint8_t> d_checks; // of the next block
    std::vector<uint8_t> d_body;
};

} // namespace gr::shaping
