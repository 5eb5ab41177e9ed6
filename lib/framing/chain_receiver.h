// SPDX-License-Identifier: GPL-3.0-or-later
// Soft symbols to blocks: finds chains of either version, and decodes them as they come.
#pragma once

#include <gnuradio/shaping/chain_format.h>

#include "framing/block_opener.h"
#include "framing/qam/level_meter.h"
#include "streams/stream_assembler.h"

namespace gr::shaping {

class chain_receiver
{
public:
    chain_receiver(chain_format::sptr format, int max_iterations, block_listener report);

    // Takes channel LLRs without the prior, or I and Q of QAM symbols, up to the end of the next
    // block. Returns how many.
    size_t push(const float* llrs, size_t count);

    // The symbols so far end here, and a chain of that format starts with the next. The stream goes
    // on.
    void cut(const chain_format::sptr& format);
    const chain_format::sptr& format() const { return d_format; }

    level_meter& meter() { return d_meter; }
    stream_assembler& streams() { return d_streams; }

    // No more symbols come: reports what is missing.
    void finish();

private:
    enum class state { at_chain_start, in_chain, searching };

    // A block survives the loss of some last symbols, and the next marker then comes early.
    static constexpr size_t look_back = 2048;

    size_t available() const { return d_start + d_llrs.size() - d_position; }
    const float* at(uint64_t position) const { return d_llrs.data() + (position - d_start); }
    size_t needed() const;
    size_t block_symbols() const;
    void forget_old_symbols();
    bool seek_marker(uint64_t end);
    bool ends_in_first_block();

    std::unique_ptr<block_opener> opener_for(const block_codec& codec);
    block_opener& ur_opener();
    block_opener& plain_opener();
    block_opener& tail_opener_for(uint8_t form);

    void open_chain();
    void conclude_opening();
    std::string problem_with(const chain_header& header) const;
    void receive_block();
    void conclude_block(const decode_result& result, const uint8_t* body);
    void abandon_chain();

    chain_format::sptr d_format;
    int d_max_iterations;
    stream_assembler d_streams;
    level_meter d_meter;
    std::optional<block_codec> d_tail_codec;
    std::unique_ptr<block_opener> d_ur; // each is built when it is needed
    std::unique_ptr<block_opener> d_plain;
    std::unique_ptr<block_opener> d_tail;

    // Positions count symbols from the first one pushed.
    std::vector<float> d_llrs;
    uint64_t d_start = 0;    // of d_llrs
    uint64_t d_position = 0; // of the next block
    uint64_t d_searched = 0; // no unused marker starts before this
    state d_state = state::at_chain_start;

    // A chain's first block is read in steps: marker, form, first word, the others.
    size_t d_first_symbols = marker_symbols; // that the next step needs
    std::optional<uint8_t> d_form;           // 0 for an ur-block
    decode_result d_opening;

    chain_sizes d_sizes; // in the version of the chain
    chain_header d_header;
    size_t d_block = 0;
    bool d_has_checks = false;
    std::vector<uint8_t> d_checks; // of the next block
    std::vector<uint8_t> d_body;
};

} // namespace gr::shaping
