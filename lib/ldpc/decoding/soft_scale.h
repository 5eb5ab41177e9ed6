// SPDX-License-Identifier: GPL-3.0-or-later
// Finds the scale of soft bits that may not be true LLRs.
//
// The scale only matters near the code's limit, and there true LLRs leave about as much doubt as
// the check bits can settle. So the scale that gives a frame that much doubt is right where it has
// to be, for soft bits of any distribution. On a better channel it is cautious, which does no harm.
#pragma once

#include "ldpc/decoding/decoder_pass.h"

namespace gr::shaping {

struct scale_estimate {
    float scale = 1;
    bool hopeless = false; // as true LLRs, they leave more doubt than any decoder can settle

    // True LLRs of a frame that is hard to decode come out in this range.
    bool looks_true() const { return scale > 0.75F && scale < 1.33F && !hopeless; }
};

scale_estimate estimate_scale(const code_structure& code, const soft_frame& frame);

// A glance at a few soft bits: whether estimate_scale() is worth its time before a first try.
bool looks_faint(const code_structure& code, const soft_frame& frame);

// Another glance: whether most soft bits have the same magnitude.
bool look_alike(const code_structure& code, const soft_frame& frame);

} // namespace gr::shaping
