// SPDX-License-Identifier: GPL-3.0-or-later
// Soft bits with an offset all lean one way. They decode to the word of zeros, or to a codeword of
// nearly all ones where the code has one. This tells such a frame from one that holds that word.
#pragma once

#include "ldpc/decoding/frame_decoder.h"

namespace gr::shaping {

// A frame that does neither has no such offset.
bool leans_to_one(const float* llrs, size_t count);
bool leans_to_zero(const uint8_t* data, size_t count, const decode_result& result);

// For n soft bits that gave `data` with success. It may use the decoder again.
bool is_due_to_offset(const ldpc_code& code, frame_decoder& decoder, const float* llrs,
                      float prior_llr, const uint8_t* data, const decode_result& result);

} // namespace gr::shaping
