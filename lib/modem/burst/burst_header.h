// SPDX-License-Identifier: GPL-3.0-or-later
// What a burst says of itself.
#pragma once

#include "modem/burst/waveform.h"

#include <optional>

namespace gr::shaping {

struct burst_header {
    static constexpr size_t size = 28;
    static constexpr uint8_t current_version = 1;

    uint8_t version = current_version;
    uint8_t scheme = 0;
    std::array<int, 2> durations{};
    uint32_t n = 0;
    uint32_t k = 0;
    uint16_t code = 0; // fingerprints
    uint16_t ur_code = 0;
    uint16_t matcher = 0;
    uint32_t symbols = 0;
    uint32_t ones = 0;

    // With no symbols yet.
    static burst_header of(const modem_settings& settings);

    std::array<uint8_t, size> bytes() const;

    // Nothing if the CRC fails.
    static std::optional<burst_header> parse(const uint8_t* bytes);

    // Why a receiver with the settings `own` cannot use this burst; empty if it can.
    std::string problem_for(const burst_header& own, const chain_format& format) const;
};

} // namespace gr::shaping
