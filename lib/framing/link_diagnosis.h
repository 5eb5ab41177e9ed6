// SPDX-License-Identifier: GPL-3.0-or-later
// Why no block decodes, as far as the markers tell.
#pragma once

#include <gnuradio/shaping/chain_format.h>

#include "mapping/observations.h"

namespace gr::shaping {

class link_diagnosis
{
public:
    explicit link_diagnosis(const chain_format& format);

    void watch(const observations& symbols, size_t symbol_count);

    // The link works, or its fault has been named: there will be no advice.
    void dismiss() { d_over = true; }

    // What to check. Empty but for one call, when enough has been seen or the input has `ended`.
    std::string advice(bool ended);

private:
    size_t find_in(const std::vector<float>& bits, size_t places) const;

    std::string d_format;
    size_t d_plain_bits; // the other sizes count those
    uint64_t d_ur_symbols;
    uint64_t d_patience;
    std::vector<float> d_recent;
    uint64_t d_symbols = 0;
    uint64_t d_markers = 0;
    uint64_t d_first_block_end = 0;
    uint64_t d_inverted_markers = 0; // for QAM, mirrored
    bool d_over = false;
};

} // namespace gr::shaping
