// SPDX-License-Identifier: GPL-3.0-or-later
// Decodes soft bits of unknown scale, such as those of GNU Radio's constellation decoders.
#pragma once

#include <gnuradio/shaping/bp_decoder.h>

namespace gr::shaping {

// The scale only matters near the code's limit. So each frame is scaled to the mean magnitude that
// true LLRs have there. One that fails is tried again as it came, in case it had true LLRs.
class scaling_decoder
{
public:
    scaling_decoder(const ldpc_code::sptr& code, int max_iterations);

    decode_result decode(const float* soft_bits, uint8_t* data);

private:
    bp_decoder d_decoder;
    double d_magnitude;
    std::vector<float> d_scaled;
};

} // namespace gr::shaping
