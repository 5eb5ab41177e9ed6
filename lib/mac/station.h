// SPDX-License-Identifier: GPL-3.0-or-later
// One end of a two-way link: frames on one side, samples on the other. Its clock is the sample
// count.
#pragma once

#include <gnuradio/shaping/api.h>

#include "common/sample.h"
#include "mac/link_status.h"

#include <memory>
#include <optional>
#include <vector>

namespace gr::shaping {

struct station_settings {
    double sample_rate = 2e6;
    double samples_per_chip = 4;
    std::string call; // up to 32 printable ASCII characters

    // At most so much air time may wait. With 0, only the limit of 256 KiB holds.
    double queue_s = 0;

    // For tests, which want the same result each time. The two ends need different ones. With 0,
    // the station draws its identity from the system's entropy.
    uint64_t seed = 0;

    // The packet modes that may carry data, for comparisons. Empty for all.
    std::vector<unsigned> modes;
};

// Not thread-safe.
class SHAPING_API station
{
public:
    static constexpr size_t most_frame_bytes = 8192;

    // Throws std::invalid_argument, which names the setting that is out of range.
    explicit station(const station_settings& settings);
    ~station();
    station(const station&) = delete;
    station& operator=(const station&) = delete;

    // Hears `count` samples and gives as many to send. How they are cut makes no difference.
    void exchange(const sample* in, sample* out, size_t count);

    // False while the queue is full and the peer answers: try again after the next exchange. A
    // frame that is empty, too long or cannot be sent is taken, dropped and counted.
    bool offer(const uint8_t* frame, size_t size);

    // The next frame from the peer. While 1 MiB of them wait here, the peer is made to wait too.
    std::optional<std::vector<uint8_t>> take_frame();

    link_status status() const;

    // Some of the latest packet's, to look at. Empty if none has come since the last call.
    std::vector<sample> take_symbols();

    // How far the output runs ahead of the air, with a radio.
    void set_lead(uint64_t samples);

private:
    struct parts;
    std::unique_ptr<parts> d_parts;
};

} // namespace gr::shaping
