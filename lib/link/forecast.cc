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
    // About a fifth of a tail's data bits is not sent.
    const auto ones = [&](chain_shape shape) {
        const double in_blocks =
            shape.blocks > 0 ? sizes.matched_share(shape.blocks) * sizes.chain_symbols(shape.blocks)
                             : 0;
        const double in_tail =
            0.8 * static_cast<double>(tail_sizes::words(shape.tail) * tail_sizes::k(shape.tail));
        return 0.5 + (plan.p_one - 0.5) * (in_blocks + in_tail) /
                         static_cast<double>(sizes.symbols_of(shape));
    };
    const auto add = [&](uint64_t chains, chain_shape shape, size_t bytes) {
        const size_t count = std::max<size_t>(shape.blocks, 1); // a tail is as safe as an ur-block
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
        air_time += times * static_cast<double>(sizes.symbols_of(shape)) *
                    (durations[0] + ones(shape) * (durations[1] - durations[0]));
        result.ur_words += times * ur_words;
        result.plain_words += times * plain;
    };

    const size_t full = sizes.chain_bytes(plan.blocks);
    const uint64_t total = std::max<uint64_t>(payload_bytes.value_or(full), 1);
    if (total >= full)
        add(total / full, {plan.blocks, 0}, full);
    if (const size_t rest = total % full; rest > 0)
        add(1, sizes.shape_for(rest), rest);
    result.goodput = 8 * delivered / air_time;
    result.loss = 1 - delivered / sent;
    return result;
}

} // namespace gr::shaping
