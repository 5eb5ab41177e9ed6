// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/chain_layout.h"

#include "common/require.h"
#include "ldpc/families/families.h"

namespace gr::shaping {

chain_layout::chain_layout(std::string scheme_name, size_t full_blocks, mode::sptr ur_mode,
                           mode::sptr plain_mode, int chain_version,
                           const std::function<size_t(size_t)>& tail_capacity)
    : scheme(std::move(scheme_name)), blocks(full_blocks), ur(std::move(ur_mode)),
      plain(std::move(plain_mode))
{
    ur_word = ur.sizes();
    plain_word = plain.sizes();
    check_bytes = scheme == "bootstrap" ? bytes_for(plain_word.n - plain_word.k) : 0;
    version = chain_version;
    plain_bits = ur.mode()->plain_bits();
    for (uint8_t form = 1; form <= tail_sizes::sizes; ++form)
        tails.body_bytes[form - 1] = block_codec::body_bytes(tail_capacity(tail_sizes::k(form)));
}

block_codec chain_layout::tail_codec(uint8_t form) const
{
    return block_codec(ur.mode()->for_tail(
        built_in_code(nr_family, join_text("nr-", tail_sizes::k(form), "-", tail_n(form)))));
}

} // namespace gr::shaping
