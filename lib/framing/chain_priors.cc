// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/chain_priors.h"

#include "framing/chain_layout.h"
#include "ldpc/code_structure.h"

namespace gr::shaping {

chain_priors::chain_priors(const chain_format& format, int version, size_t symbols)
    : d_layout(format.layout()), d_p_one(static_cast<float>(format.matcher()->p_one())),
      d_tail_start(short_marker_symbols)
{
    chain_sizes sizes = d_layout;
    sizes.version = version;
    if (version == 1 || symbols >= sizes.symbols(0)) {
        d_ur_end = sizes.symbols(0);
        d_tail_start = version == 1 ? SIZE_MAX : symbols - (symbols - d_ur_end) % sizes.symbols(1);
    }
    for (unsigned form = 1; form <= UINT8_MAX && symbols > d_tail_start && !d_tail_code; ++form)
        if (sizes.tail_symbols(form) == symbols - d_tail_start)
            d_tail_code = d_layout.tail_codec(form).code();
}

float chain_priors::operator()(size_t place) const
{
    const auto is_data = [](const ldpc_code::sptr& code, size_t offset) {
        return code && code->structure().carries_data(offset % code->n());
    };
    bool matched = false;
    if (place >= d_tail_start)
        matched = is_data(d_tail_code, place - d_tail_start);
    else if (place >= d_ur_end && d_ur_end > 0)
        matched = d_layout.bootstraps() || is_data(d_layout.plain.code(), place - d_ur_end);
    else if (place >= marker_symbols && d_ur_end > 0)
        matched = is_data(d_layout.ur.code(), place - marker_symbols);
    return matched ? d_p_one : 0.5F;
}

} // namespace gr::shaping
