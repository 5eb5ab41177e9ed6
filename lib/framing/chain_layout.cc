// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/chain_layout.h"

#include "ldpc/code_structure.h"

namespace gr::shaping {

float chain_layout::p_one_at(size_t place) const
{
    const auto is_data = [](const block_codec& codec, size_t offset) {
        return codec.code()->structure().carries_data(offset % codec.code()->n());
    };
    const size_t ur_end = symbols(0);
    const bool matched = place >= ur_end
                             ? bootstraps() || is_data(plain, place - ur_end)
                             : place >= marker_symbols && is_data(ur, place - marker_symbols);
    return matched ? static_cast<float>(matcher->p_one()) : 0.5F;
}

} // namespace gr::shaping
