// SPDX-License-Identifier: GPL-3.0-or-later
// Reads frames of QAM symbols whose gain and noise are not known.
#pragma once

#include "coding/frame_survey.h"
#include "coding/qam_mode.h"
#include "coding/shortened_decoder.h"
#include "mapping/weighted_demapper.h"

namespace gr::shaping {

// The first try takes the levels of the frames before. If there were none, or it fails and they may
// have changed, the noise is taken to be as strong as the rate allows, and the gain follows from
// the power. That is right where it matters, and does no harm on a better channel.
// A frame that is plainly lost fails without a try.
class qam_reader : public mode_reader
{
public:
    qam_reader(const qam_mode& mode, level_meter& meter, int max_iterations);

    decode_result read(const observations& frame, const uint8_t* checks,
                       const judge& accepts) override;
    void foresee(const known_bits& known) override;

private:
    decode_result read_foreseen(const noisy_symbols& frame, const judge& accepts);
    bool has_faded(double limit) const;
    decode_result attempt(const noisy_symbols& frame, double gain, double noise_factor,
                          const judge& accepts);
    const float* demap(const noisy_symbols& frame, float gain, double noise_factor);
    void measure(const noisy_symbols& frame);
    void measure_with_phase(const noisy_symbols& stretch);

    const qam_mode& d_mode;
    level_meter& d_meter;
    double d_limit_noise;
    double d_entropy;
    bp_decoder d_decoder;
    int d_max_iterations;
    known_bits d_known;
    std::optional<shortened_decoder> d_shortened;
    frame_survey d_survey;
    weighted_demapper d_weighted;
    std::optional<ask_demapper> d_demapper; // for frames of one variance
    std::vector<float> d_room;
    std::vector<uint8_t> d_data;
    std::vector<uint8_t> d_codeword;
    std::vector<sample> d_sent;
    std::vector<sample> d_upright;
};

} // namespace gr::shaping
