// SPDX-License-Identifier: GPL-3.0-or-later
// Decodes a codeword of which some data bits are known beforehand, sent or not.
#pragma once

#include "coding/mode.h"

namespace gr::shaping {

class shortened_decoder
{
public:
    shortened_decoder(ldpc_code::sptr code, int max_iterations);

    decode_result decode(const float* llrs, const known_bits& known, uint8_t* data);

private:
    ldpc_code::sptr d_code;
    bp_decoder d_decoder; // of the same matrix, with a soft bit for each data bit
    std::vector<float> d_room;
};

} // namespace gr::shaping
