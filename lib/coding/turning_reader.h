// SPDX-License-Identifier: GPL-3.0-or-later
// Reads QAM symbols behind a carrier loop that may slip by quarter turns.
#pragma once

#include "coding/mode.h"
#include "coding/phase_fit.h"

namespace gr::shaping {

// Removes the meter's phase, and tries the other three quarter turns on a frame that fails.
class turning_reader : public mode_reader
{
public:
    // With `mends_slips` it also looks for a slip within the frame. That takes 48 more tries, and
    // suits a short word of low rate on which much depends.
    turning_reader(const mode& frames, level_meter& meter, int max_iterations, bool mends_slips);

    decode_result read(const observations& frame, const uint8_t* checks,
                       const judge& accepts) override;
    void foresee(const known_bits& known) override;

private:
    // The phase slips somewhere in the `unsure` symbols that end at guess.slip.
    decode_result attempt(const noisy_symbols& frame, const phase_fit& guess, size_t unsure,
                          const judge& accepts);

    std::unique_ptr<mode_reader> d_reader;
    level_meter& d_meter;
    size_t d_symbols;
    bool d_mends_slips;
    bool d_foresees = false;
    std::vector<sample> d_turned;
};

} // namespace gr::shaping
