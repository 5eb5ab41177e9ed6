// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/link_cache.h"

#include "common/require.h"
#include "link/link_registry.h"

#include <algorithm>

namespace gr::shaping {

void link_cache::earn(double chips) { d_credit = std::min(d_credit + chips, most_credit); }

void link_cache::spend(double chips)
{
    require(d_credit >= chips, "the sender changes its link too often");
    d_credit -= chips;
}

ldpc_code::sptr link_cache::code_at_hand(uint64_t number) const
{
    for (const auto& [description, format] : d_known) {
        const link_codes numbers = code_numbers(description);
        if (numbers.code == number)
            return format->code();
        if (numbers.ur_code == number)
            return format->ur_code();
    }
    return nullptr;
}

chain_format::sptr link_cache::format_of(const std::vector<uint8_t>& bytes)
{
    const link_description description = description_from(bytes);
    const auto known = std::find_if(d_known.begin(), d_known.end(), [&](const auto& entry) {
        return entry.description == description;
    });
    if (known != d_known.end()) {
        std::rotate(d_known.begin(), known, known + 1);
        return d_known.front().format;
    }
    auto format = build_link(description, *d_own,
                             {[this](double chips) { spend(chips); },
                              [this](uint64_t number) { return code_at_hand(number); }});
    remember_link(format, description);
    d_known.push_front({description, format});
    forget_oldest();
    return format;
}

void link_cache::forget_oldest()
{
    constexpr size_t fewest_links = 6;
    constexpr size_t most_links = 64;
    constexpr size_t most_bytes = 128 << 20;
    size_t kept = 0;
    for (size_t bytes = 0; kept < std::min(d_known.size(), most_links); ++kept) {
        bytes += estimated_bytes(*d_known[kept].format);
        if (bytes > most_bytes && kept >= fewest_links)
            break;
    }
    d_known.resize(kept);
}

} // namespace gr::shaping
