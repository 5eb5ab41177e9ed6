// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/chain_layout.h"

#include "common/bits.h"
#include "framing/chain_header.h"
#include "framing/marker.h"
#include "ldpc/code_structure.h"

#include <algorithm>

namespace gr::shaping {

size_t chain_layout::ur_words() const
{
    return divide_up(chain_header::size + std::max<size_t>(check_bytes, 1), ur.body_bytes());
}

size_t chain_layout::symbols(size_t block) const
{
    if (block == 0)
        return marker_symbols + ur_words() * ur.code()->n();
    return bootstraps() ? plain.code()->k() : plain.code()->n();
}

size_t chain_layout::slice_bytes(size_t block, size_t count) const
{
    const size_t room =
        block == 0 ? ur_words() * ur.body_bytes() - chain_header::size : plain.body_bytes();
    return room - carried_checks(block, count);
}

size_t chain_layout::slice_start(size_t block) const
{
    return block == 0 ? 0 : chain_bytes(block) - check_bytes;
}

size_t chain_layout::chain_bytes(size_t count) const
{
    return slice_bytes(0, 1) + (count - 1) * (plain.body_bytes() - check_bytes);
}

size_t chain_layout::blocks_for(size_t payload_bytes) const
{
    const size_t beyond_ur = std::max(payload_bytes, chain_bytes(1)) - chain_bytes(1);
    return 1 + divide_up(beyond_ur, plain.body_bytes() - check_bytes);
}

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

double chain_layout::mean_p_one() const
{
    const size_t matched = ur_words() * ur.code()->k() + (blocks - 1) * plain.code()->k();
    return 0.5 + (matcher->p_one() - 0.5) * static_cast<double>(matched) / chain_symbols(blocks);
}

} // namespace gr::shaping
