// SPDX-License-Identifier: GPL-3.0-or-later
// When a pass stops.
#pragma once

#include <gnuradio/shaping/bp_decoder.h>

#include "ldpc/decoding/decoder_pass.h"

#include <algorithm>
#include <climits>

namespace gr::shaping {

// A pass gives up after this many iterations in a row without a new low in unsatisfied checks,
// unless those are fewer than few_checks.
struct patience {
    int iterations = INT_MAX;
    size_t few_checks = 0;
};

// Iterates until the frame is a codeword, for max_iterations, or until its patience ends.
inline decode_result run_pass(decoder_pass& pass, const soft_frame& frame, int max_iterations,
                              patience limit)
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
        if (result.iterations == max_iterations || stalled == limit.iterations)
            return result;
        const size_t unsatisfied = pass.iterate();
        stalled = unsatisfied < std::max(fewest, limit.few_checks) ? 0 : stalled + 1;
        fewest = std::min(fewest, unsatisfied);
    }
}

} // namespace gr::shaping
