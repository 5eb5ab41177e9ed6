// SPDX-License-Identifier: GPL-3.0-or-later
// Decodes a codeword whose data bits come from a matcher, from plain channel LLRs.
#pragma once

#include <gnuradio/shaping/bp_decoder.h>
#include <gnuradio/shaping/matcher.h>

#include "theory/gains.h"

namespace gr::shaping {

// The first try gives every symbol the same prior, as the paper does. But the symbols of a short
// matcher block depend on each other, so a frame that fails gets a second try that uses this too.
class matched_decoder
{
public:
    matched_decoder(const ldpc_code::sptr& code, const matcher& matcher, int max_iterations);

    const ldpc_code& code() const { return *d_decoder.code(); }

    // With `checks`, `llrs` holds the data bits only.
    decode_result decode(const float* llrs, const uint8_t* checks, uint8_t* data);

    size_t batch_size() const { return d_decoder.batch_size(); }
    void decode(bp_decoder::job* jobs, size_t count);

private:
    decode_result try_again(const float* llrs, const uint8_t* checks, uint8_t* data,
                            const decode_result& first);
    decode_result run(const float* llrs, const uint8_t* checks, uint8_t* data, float prior);

    bp_decoder d_decoder;
    float d_prior;
    symbol_source d_source;
};

} // namespace gr::shaping
