// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/forecast.h"

#include <cmath>

namespace gr::shaping {

forecast predict(const chain_plan& plan, const failure_rates& failures,
                 const channel_model::duration_pair& durations,
                 std::optional<uint64_t> payload_bytes)
{
    const chain_sizes& sizes = plan.sizes;
    const auto ur_words = static_cast<double>(sizes.ur_words());
    const double opens = std::pow(1 - failures.ur, ur_words);
    forecast result;
    double sent = 0;
    double delivered = 0;
    double air_time = 0;
    const auto add = [&](uint64_t chains, size_t count, size_t bytes) {
        const auto times = static_cast<double>(chains);
        const auto plain = static_cast<double>(count - 1);
        const double fine = 1 - failures.plain;
        // In the bootstrap, block b arrives if none up to it fails.
        const double arrive = sizes.bootstraps() && count > 1 && failures.plain > 1e-9
                                  ? fine * (1 - std::pow(fine, plain)) / (failures.plain * plain)
                                  : fine;
        const size_t in_ur = std::min(bytes, sizes.slice_bytes(0, count));
        sent += times * static_cast<double>(bytes);
        delivered += times * opens *
                     (static_cast<double>(in_ur) + arrive * static_cast<double>(bytes - in_ur));
        air_time += times * static_cast<double>(sizes.chain_symbols(count)) *
                    (durations[0] + plan.sent_ones(count) * (durations[1] - durations[0]));
        result.ur_words += times * ur_words;
        result.plain_words += times * plain;
    };

    const size_t full = sizes.chain_bytes(plan.blocks);
    const uint64_t total = std::max<uint64_t>(payload_bytes.value_or(full), 1);
    if (total >= full)
        add(total / full, plan.blocks, full);
    if (const size_t rest = total % full; rest > 0)
        add(1, sizes.blocks_for(rest), rest);
    result.goodput = 8 * delivered / air_time;
    result.loss = 1 - delivered / sent;
    return result;
}

} // namespace gr::shaping
