// SPDX-License-Identifier: GPL-3.0-or-later
// The codes of a sweep, and where the waterfall of each lies.
#pragma once

#include "bpsk.h"

#include <gnuradio/shaping/bp_decoder.h>

#include <algorithm>

namespace gr::shaping::bench {

inline std::vector<std::string> code_names()
{
    auto names = ldpc_code::names();
    names.insert(names.end(),
                 {"nr-200-600", "nr-1000-2000", "nr-3840-19200", "nr-8448-9504", "nr-8448-25344"});
    return names;
}

// The first Eb/N0, in steps of 0.1 dB from Shannon's limit, at which at most 1 % of frames fail.
inline double waterfall_db(bp_decoder& decoder, size_t frames)
{
    const ldpc_code& code = *decoder.code();
    const double rate = static_cast<double>(code.k()) / static_cast<double>(code.n());
    const double limit_db = 10 * std::log10((std::exp2(2 * rate) - 1) / (2 * rate));
    testing::bytes bits(code.k());
    for (int step = 0; step < 200; ++step) {
        const double ebn0_db = limit_db + 0.1 * step;
        size_t errors = 0;
        for (size_t seed = 0; seed < frames && 100 * errors <= frames; ++seed) {
            const bpsk_frame frame(code, ebn0_db, seed);
            decoder.decode(frame.llrs.data(), bits.data());
            errors += bits != frame.data ? 1 : 0;
        }
        if (100 * errors <= frames)
            return ebn0_db;
    }
    throw std::runtime_error(code.name() + " has no waterfall");
}

inline size_t frames_of_bpsk(const ldpc_code& code, size_t times)
{
    return times * std::clamp<size_t>(4000000 / code.n(), 200, 4000);
}

} // namespace gr::shaping::bench
