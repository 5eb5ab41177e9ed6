// SPDX-License-Identifier: GPL-3.0-or-later
// Predicts how often a codeword fails, without building or running its code.
#pragma once

#include <gnuradio/shaping/ldpc_code.h>

#include "link/thresholds.h"
#include "theory/doubt.h"

namespace gr::shaping {

struct code_model {
    std::string name;
    size_t k = 0;
    size_t n = 0;
    bool known_checks = false;
    threshold terms{};

    // In the waterfall.
    double failures(const doubt& data, const doubt& checks) const;

    // What is assumed to fail on any channel.
    double floor() const { return known_checks ? 2e-6 : n > 20000 ? 1e-5 : 1e-4; }
};

// In families of like length, each by falling rate.
using code_models = std::vector<std::vector<code_model>>;
const code_models& syndrome_models();
const code_models& noisy_models();

// With noisy check bits. A code that has no calibration is taken for a worse DVB code of its rate.
code_model model_of(const ldpc_code& code);

} // namespace gr::shaping
