// SPDX-License-Identifier: GPL-3.0-or-later
// A block_opener for real symbols of unknown gain and noise.
#pragma once

#include "framing/block_opener.h"
#include "framing/qam/level_meter.h"

namespace gr::shaping {

// The first try takes the levels of the words before. If there were none, or it fails and they may
// have changed, the noise is taken to be as strong as the rate allows, and the gain follows from
// the power. That is right where it matters, and does no harm on a better channel.
class ask_opener : public block_opener
{
public:
    // The codec and the meter must outlive it.
    ask_opener(const block_codec& codec, level_meter& meter, int max_iterations);

private:
    decode_result open_word(const float* values, const uint8_t* checks, uint64_t key,
                            uint8_t* body) override;
    decode_result attempt(const float* values, double gain, double noise, uint64_t key,
                          uint8_t* body);
    void measure(const float* values);

    const ask_frame& d_frame;
    level_meter& d_meter;
    double d_limit_noise;
    bp_decoder d_decoder;
    std::optional<ask_demapper> d_demapper;
    std::vector<float> d_room;
    std::vector<uint8_t> d_data;
    std::vector<uint8_t> d_codeword;
};

} // namespace gr::shaping
