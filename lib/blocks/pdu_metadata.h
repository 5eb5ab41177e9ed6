// SPDX-License-Identifier: GPL-3.0-or-later
// The metadata of a PDU in GNU Radio's serial form, within limits that hold for any input.
#pragma once

#include <pmt/pmt.h>

#include <vector>

namespace gr::shaping {

constexpr size_t max_metadata_bytes = size_t{16} << 20;
// An entry of a dict takes four values, an item of a list two, and a whole uniform vector one.
// PMT frees a list by recursion, so this limit also protects the stack.
constexpr size_t max_metadata_values = 16384;
constexpr size_t max_metadata_depth = 64;
// PMT never frees a symbol. This is what a process spends on the distinct ones that it receives.
constexpr size_t symbol_budget_bytes = size_t{64} << 20;

// Gives no bytes for PMT_NIL. Throws std::invalid_argument for metadata past the limits.
std::vector<uint8_t> serialize_metadata(const pmt::pmt_t& metadata);

// In place of metadata that is malformed, past the limits or past the budget, this gives a dict
// whose only key, metadata_refused, holds the reason, and logs a warning.
pmt::pmt_t deserialize_metadata(const uint8_t* bytes, size_t size);

} // namespace gr::shaping
