// SPDX-License-Identifier: GPL-3.0-or-later
// VOLK's rotator, which has another name and signature from version 3.1 on.
#pragma once

#include "common/sample.h"

#include <volk/volk.h>

namespace gr::shaping {

// out[i] = in[i] exp(j (phase + i turn))
inline void rotate(const sample* in, size_t count, double phase, double turn, sample* out)
{
    sample carrier(std::polar(1.0, phase));
    const sample step(std::polar(1.0, turn));
#if VOLK_VERSION >= 030100
    volk_32fc_s32fc_x2_rotator2_32fc(out, in, &step, &carrier, count);
#else
    volk_32fc_s32fc_x2_rotator_32fc(out, in, step, &carrier, count);
#endif
}

} // namespace gr::shaping
