// SPDX-License-Identifier: GPL-3.0-or-later
// Soft bits of symbols that each have their own noise.
#pragma once

#include "mapping/ask.h"
#include "mapping/observations.h"

#include <memory>

namespace gr::shaping {

// Keeps a table for each class of noise from 2^-24 to 2^16 that it has met: 4 MiB at most.
class weighted_demapper
{
public:
    explicit weighted_demapper(ask part);

    // As ask_demapper::demap() for the two parts of each symbol, whose noise is `noise_factor`
    // times its variance, and at least `least_noise`.
    void demap(const noisy_symbols& symbols, size_t count, float gain, double noise_factor,
               double least_noise, const ask_demapper::outputs& out, size_t stride = 1);

private:
    template <size_t levels>
    void demap_levels(noisy_symbols symbols, size_t count, float gain, double noise_factor,
                      double least_noise, ask_demapper::outputs out, size_t stride);
    const ask_demapper& table_for(double noise);

    ask d_part;
    std::vector<std::unique_ptr<ask_demapper>> d_tables;
};

} // namespace gr::shaping
