// SPDX-License-Identifier: GPL-3.0-or-later
// Soft symbols to verified payload, and an account of every byte that is missing.
#pragma once

#include <gnuradio/shaping/chain_format.h>

#include "framing/chain_header.h"
#include "framing/matched_decoder.h"

#include <functional>
#include <optional>

namespace gr::shaping {

class block_codec;

struct block_report {
    static constexpr int64_t unknown = -1;

    decode_result decoding;  // success includes the CRC
    int64_t chain = unknown; // unknown if the ur-block failed
    int64_t block = unknown; // unknown for bytes of chains that were never opened
    uint8_t flags = 0;       // of the chain
    bool ends_chain = false;
    uint64_t offset = 0;           // counts lost bytes too, and goes on through successive streams
    int64_t length = 0;            // unknown if the end of a stream is missing
    const uint8_t* data = nullptr; // with success; valid during the call
    std::string problem;           // for an intact ur-block that cannot be used
};

class chain_receiver
{
public:
    using listener = std::function<void(const block_report&)>;

    chain_receiver(chain_format::sptr format, int max_iterations, listener report);

    // Takes channel LLRs, without the prior, up to the end of the next block. Returns how many.
    size_t push(const float* llrs, size_t count);

    // No more symbols come: reports what is missing.
    void finish();

private:
    enum class state { at_chain_start, in_chain, searching };

    // A block survives the loss of some last symbols, and the next marker then comes early.
    static constexpr size_t look_back = 2048;

    size_t available() const { return d_start + d_llrs.size() - d_position; }
    const float* at(uint64_t position) const { return d_llrs.data() + (position - d_start); }
    size_t needed() const;
    void forget_old_symbols();

    void receive_ur_block();
    void receive_block();
    bool seek_marker(uint64_t end);
    decode_result decode(matched_decoder& decoder, const block_codec& codec, const float* llrs,
                         const uint8_t* checks, uint64_t key, uint8_t* body);
    std::string problem_with(const chain_header& header) const;

    void begin_chain(const chain_header& header);
    void conclude_block(const decode_result& result, const uint8_t* body);
    void abandon_chain();
    void report_gap(int64_t length);

    chain_format::sptr d_format;
    const chain_layout& d_layout;
    listener d_report;
    matched_decoder d_ur_decoder;
    matched_decoder d_decoder;

    // Positions count symbols from the first one pushed.
    std::vector<float> d_llrs;
    uint64_t d_start = 0;    // of d_llrs
    uint64_t d_position = 0; // of the next block
    uint64_t d_searched = 0; // no unused marker starts before this
    state d_state = state::at_chain_start;

    std::optional<chain_header> d_header; // the latest of this stream
    size_t d_block = 0;
    bool d_has_checks = false;
    std::vector<uint8_t> d_checks; // of the next block
    std::vector<uint8_t> d_symbols;
    std::vector<uint8_t> d_body;

    uint64_t d_offset = 0;         // of the next byte to report
    bool d_may_end = true;         // nothing is missing if the symbols end here
    bool d_unopened_chain = false; // since the last header
};

} // namespace gr::shaping
