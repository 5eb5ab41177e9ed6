// SPDX-License-Identifier: GPL-3.0-or-later
// What a burst says of itself.
#pragma once

#include "link/link_cache.h"
#include "modem/burst/waveform.h"

namespace gr::shaping {

constexpr size_t burst_header_size = 28;
using burst_header = std::array<uint8_t, burst_header_size>;

// In symbols. The modulator holds a whole one.
constexpr size_t longest_qam_chain = 1 << 26;

struct burst_contents {
    int version = 0;
    chain_format::sptr format;
    std::vector<uint8_t> description; // empty in version 1, where the format is the receiver's own
    std::array<int, 2> durations{};
    size_t symbols = 0;
    size_t segments = 0;      // of the body
    double peak_limit_db = 0; // of QAM, as in burst_level.h; 0 if the sender does not tell
};

// Refuses a format whose chains are too long for a burst.
void check_burst_length(const modem_settings& settings);

class header_writer
{
public:
    explicit header_writer(const modem_settings& settings);

    // From now on. It changes nothing in version 1, or for a link of the other payload.
    void set_link(const link_description& link);

    // Of QAM, from now on.
    void set_peak_limit(double peak_limit_db);

    // Version 1 tells the `ones`, and version 2 the `segments`.
    burst_header header(size_t symbols, size_t ones, size_t segments) const;

private:
    burst_header d_start{};
};

class header_reader
{
public:
    // Version 1 must have these settings. Version 2 only takes a user's own codes from them.
    explicit header_reader(const modem_settings& own) : d_own(own), d_links(own.format) {}

    void note_chips(double chips) { d_links.earn(chips); }

    // Throws std::invalid_argument with the reason why the burst is of no use.
    burst_contents read(const burst_header& header);

private:
    burst_contents read_version_1(const burst_header& header);

    modem_settings d_own;
    link_cache d_links;
    burst_header d_own_start{}; // in version 1, once such a burst has come
};

} // namespace gr::shaping
