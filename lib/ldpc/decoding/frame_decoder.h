// SPDX-License-Identifier: GPL-3.0-or-later
// Everything that is tried on one frame: passes, rules and scales.
#pragma once

#include "ldpc/decoding/iteration.h"

namespace gr::shaping {

class frame_decoder
{
public:
    // The code must outlive it.
    frame_decoder(const code_structure& code, int max_iterations);

    decode_result decode(const soft_frame& frame, uint8_t* data);

private:
    void search(const soft_frame& frame);
    bool attempt(const soft_frame& frame, bool guess);
    bool persist(pass_run& run, const soft_frame& frame, bool guess);
    bool again(arithmetic kind, opening first, const soft_frame& frame);
    pass_run start(arithmetic kind, opening first, const soft_frame& frame);
    bool keep(const pass_run& run, const decode_result& result, bool guess);
    decoder_pass& pass(arithmetic kind);

    const code_structure& d_code;
    int d_max_iterations;
    bool d_suits_lanes;
    opening d_opening{effort::quick};
    std::unique_ptr<decoder_pass> d_passes[2][2];

    // Of the frame in hand.
    bool d_known_checks = false;
    uint8_t* d_data = nullptr;
    decode_result d_result;
};

} // namespace gr::shaping
