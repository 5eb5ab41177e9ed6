// SPDX-License-Identifier: GPL-3.0-or-later
// KISS, the framing between a host and its modem (Chepponis and Karn, 1987), for a modem with one
// port.
#pragma once

#include <gnuradio/shaping/api.h>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::shaping {

// A data frame for port 0, with a FEND at both ends.
SHAPING_API std::vector<uint8_t> kiss_encode(const uint8_t* frame, size_t size);

// Finds the data frames in one host's bytes. Commands, empty frames and whatever comes before the
// first FEND are passed over.
class SHAPING_API kiss_parser
{
public:
    explicit kiss_parser(size_t most_frame_bytes) : d_most_frame_bytes(most_frame_bytes) {}

    // Returns the frames that these bytes complete. How they are cut makes no difference.
    std::vector<std::vector<uint8_t>> parse(const uint8_t* bytes, size_t size);

    // Data frames that were too long, wrongly escaped, or for another port.
    uint64_t rejected() const { return d_rejected; }

private:
    enum class state : uint8_t { skipping, plain, escaped };

    void add(uint8_t byte);
    void reject();

    size_t d_most_frame_bytes;
    state d_state = state::skipping;
    bool d_is_data = false; // the type byte has come, and says so
    std::vector<uint8_t> d_frame;
    uint64_t d_rejected = 0;
};

} // namespace gr::shaping
