// SPDX-License-Identifier: GPL-3.0-or-later
// What a link will deliver, from its sizes and its error rates.
#pragma once

#include <gnuradio/shaping/channel_model.h>

#include "framing/chain_sizes.h"

#include <optional>

namespace gr::shaping {

struct chain_plan {
    chain_sizes sizes;
    size_t blocks = 1;
    double p_one = 0.5; // of the matcher

    double sent_ones(size_t count) const
    {
        return 0.5 + (p_one - 0.5) * sizes.matched_share(count);
    }
};

// Of one codeword.
struct failure_rates {
    double ur = 0;
    double plain = 0;
};

struct forecast {
    double goodput = 0;
    double loss = 1;
    double ur_words = 0; // that are sent
    double plain_words = 0;
};

// For a file, or without its size for one full chain.
forecast predict(const chain_plan& plan, const failure_rates& failures,
                 const channel_model::duration_pair& durations,
                 std::optional<uint64_t> payload_bytes);

} // namespace gr::shaping
