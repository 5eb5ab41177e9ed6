// SPDX-License-Identifier: GPL-3.0-or-later
// The chain that tells a file's name. "File names" in docs/chain-format.md is the specification.
#pragma once

#include "framing/chain_header.h"

#include <string>

namespace gr::shaping {

struct file_label {
    static constexpr uint8_t current_version = 1;
    static constexpr size_t fixed_bytes = 25;
    static constexpr size_t most_name_bytes = 1024;

    // All chains of a labelled file have this flag, and those of its labels too.
    static constexpr auto flag = static_cast<chain_header::flag>(64);

    // No stream reaches it, so receivers that know no labels refuse the chain and write nothing.
    static constexpr uint64_t offset = uint64_t{1} << 63;

    static bool is_in(const chain_header& header)
    {
        return header.version > 1 && header.has(flag) && header.offset == offset &&
               header.data_chains == 1 && header.repair_chains == 0 && header.index == 0;
    }

    // Throws std::invalid_argument, whose text holds nothing of the name.
    static file_label parse(uint64_t identity, const uint8_t* bytes, size_t count);

    uint64_t identity = 0; // of the file's stream
    uint64_t size = 0;
    uint32_t crc = 0;
    uint64_t batch = 0; // the same for all files that are sent together
    uint16_t index = 0;
    uint16_t last_index = 0;
    std::string name;        // as safe_name() has made it
    bool is_altered = false; // by that
};

} // namespace gr::shaping
