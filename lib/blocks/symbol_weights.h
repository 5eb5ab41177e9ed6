// SPDX-License-Identifier: GPL-3.0-or-later
// The second input of the QAM blocks: a float for each symbol that is proportional to its SNR.
#pragma once

#include <gnuradio/gr_complex.h>
#include <gnuradio/io_signature.h>

#include <cmath>

namespace gr::shaping {

inline io_signature::sptr symbol_inputs(bool weighted)
{
    return weighted ? io_signature::makev(2, 2, {sizeof(gr_complex), sizeof(float)})
                    : io_signature::make(1, 1, sizeof(gr_complex));
}

// A weight that is not positive and finite erases its symbol.
inline float variance_of(float weight)
{
    return weight > 0 && weight < INFINITY ? 1 / weight : INFINITY;
}

} // namespace gr::shaping
