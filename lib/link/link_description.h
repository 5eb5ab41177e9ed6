// SPDX-License-Identifier: GPL-3.0-or-later
// A link in the 15 bytes of a burst's header. docs/waveform.md is the specification.
#pragma once

#include <gnuradio/shaping/chain_format.h>

#include <array>
#include <functional>
#include <vector>

namespace gr::shaping {

using link_description = std::array<uint8_t, 15>;

constexpr std::array<const char*, 4> scheme_names{"bootstrap", "sparse-dense", "uniform", "pas"};
uint8_t scheme_number(const chain_format& format);

link_description describe(const chain_format& format);

// Come from what a thing does, so a code has the same one under any file name.
uint16_t fingerprint(const ldpc_code& code);
uint16_t fingerprint(const matcher& matcher, size_t k);

// Refuses the wrong number of bytes.
link_description description_from(const std::vector<uint8_t>& bytes);

struct link_codes {
    uint64_t code;
    uint64_t ur_code;
};

link_codes code_numbers(const link_description& description);

// Limits the work of build_link(). The default allows any.
struct link_budget {
    // Is told of work before it is done, and may throw. A chip pays for about a microsecond.
    std::function<void(double chips)> spend = [](double) {};
    // The code with that number, if it costs nothing; otherwise null.
    std::function<ldpc_code::sptr(uint64_t number)> code_at_hand = [](uint64_t) { return nullptr; };
};

// The inverse of describe(). The codes of `own` are the only ones that need not be built in.
// Throws std::invalid_argument with the reason why it cannot.
chain_format::sptr build_link(const link_description& description, const chain_format& own,
                              const link_budget& budget = {});

// The memory that a link holds, as if it shared nothing with others.
size_t estimated_bytes(const chain_format& format);

} // namespace gr::shaping
