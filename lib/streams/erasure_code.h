// SPDX-License-Identifier: GPL-3.0-or-later
// Reed-Solomon coding across the chains of a part, on ISA-L. Chain i, if it is one for repair, is
// the sum of the data chains j times 1 / (i xor j), in GF(256) modulo x^8 + x^4 + x^3 + x^2 + 1.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::shaping {

using payloads = std::vector<std::vector<uint8_t>>;

// `data` holds `count` payloads of `size` bytes each.
std::vector<uint8_t> repair_payload(const uint8_t* data, size_t count, size_t size, size_t index);

// Fills in the data chains that are not `whole`, from `data_chains` that are. Those have `size`.
void rebuild(payloads& chains, const std::vector<bool>& whole, size_t data_chains, size_t size);

} // namespace gr::shaping
