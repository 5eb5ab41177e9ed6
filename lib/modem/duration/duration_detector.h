// SPDX-License-Identifier: GPL-3.0-or-later
// Soft chips to one LLR per symbol, without ever losing count.
//
// Symbol i starts at chip i w0 + j (w1 - w0) if j ones came before it, and its phase is known. The
// detector runs forward-backward over (i, j), in a band of j that follows the likeliest paths.
#pragma once

#include "modem/duration/chip_predictor.h"

#include <functional>

namespace gr::shaping {

class duration_detector
{
public:
    // P(1) of the symbol at each place.
    using priors = std::function<float(size_t)>;

    duration_detector(const std::array<int, 2>& durations, size_t symbols, double usual_p_one,
                      priors p_one_at);

    // Appends the channel LLRs, without the prior, that have become final.
    void push(const sample* chips, size_t count, std::vector<float>& llrs);

    // No more chips come. Appends the LLRs that they support; any further ones are unknown.
    void finish(std::vector<float>& llrs);

private:
    static constexpr size_t band = 32;
    using states = std::array<float, band>;

    struct stage {
        states forward;
        std::array<states, 2> branch; // the likelihood of a 0 and of a 1 from each state
        float p_one;
        bool shifts; // the next band starts at one more one
    };

    void add_likelihoods(const std::array<float, 4>& by_phase, size_t count);
    void run_forward(std::vector<float>& llrs);
    void step_forward();
    void run_backward(size_t final_stages, std::vector<float>& llrs);

    priors d_p_one_at;
    std::array<int, 2> d_durations;
    ptrdiff_t d_stride; // chips from one state to the next
    size_t d_reach;     // chips from the middle of the band to beyond its last branch
    size_t d_symbols;

    std::array<std::vector<float>, 4> d_chips; // by phase: the likelihood of each chip,
    std::array<std::array<std::vector<float>, 4>, 2> d_runs; // and of a 0 or a 1 that starts there
    size_t d_middle;                                         // the chip of the band's middle state

    chip_predictor d_predictor;
    waveform::symbol_phases d_phases;
    states d_forward{};
    std::vector<stage> d_stages;
    size_t d_done = 0; // symbols before the stages
};

} // namespace gr::shaping
