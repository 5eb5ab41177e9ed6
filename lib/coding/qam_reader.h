// SPDX-License-Identifier: GPL-3.0-or-later
// Reads frames of QAM symbols whose gain and noise are not known.
#pragma once

#include "coding/qam_mode.h"

namespace gr::shaping {

// The first try takes the levels of the frames before. If there were none, or it fails and they may
// have changed, the noise is taken to be as strong as the rate allows, and the gain follows from
// the power. That is right where it matters, and does no harm on a better channel.
class qam_reader : public mode_reader
{
public:
    qam_reader(const qam_mode& mode, level_meter& meter, int max_iterations);

    decode_result read(const observations& frame, const uint8_t* checks,
                       const judge& accepts) override;

private:
    decode_result attempt(const noisy_symbols& frame, double gain, double noise,
                          const judge& accepts);
    void measure(const noisy_symbols& frame);

    const qam_mode& d_mode;
    level_meter& d_meter;
    double d_limit_noise;
    bp_decoder d_decoder;
    std::optional<ask_demapper> d_demapper;
    std::vector<float> d_room;
    std::vector<uint8_t> d_data;
    std::vector<uint8_t> d_codeword;
    std::vector<sample> d_sent;
};

} // namespace gr::shaping
