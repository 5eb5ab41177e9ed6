// SPDX-License-Identifier: GPL-3.0-or-later
// When a pass stops.
#pragma once

#include <gnuradio/shaping/bp_decoder.h>

#include "ldpc/decoder_pass.h"

#include <algorithm>

namespace gr::shaping {

// Iterates until the frame is a codeword, for max_iterations, or until `patience` iterations in a
// row have brought no new low in unsatisfied checks.
inline decode_result run_pass(decoder_pass& pass, const soft_frame& frame, int max_iterations,
                              int patience)
{
    pass.load(frame);
    decode_result result;
    size_t fewest = SIZE_MAX;
    for (int stalled = 0;; ++result.iterations) {
        if (pass.is_codeword()) {
            const comparison found = pass.compare();
            if (!found.undecided) {
                result.success = !found.contradicts_known_bit;
                result.corrected_bits = result.success ? static_cast<int>(found.corrected) : 0;
                return result;
            }
        }
        if (result.iterations == max_iterations || stalled == patience)
            return result;
        const size_t unsatisfied = pass.iterate();
        stalled = unsatisfied < fewest ? 0 : stalled + 1;
        fewest = std::min(fewest, unsatisfied);
    }
}

} // namespace gr::shaping
