// SPDX-License-Identifier: GPL-3.0-or-later
// The whole receiver, from samples to reports on streams.
#pragma once

#include "modem/burst_pipeline.h"
#include "streams/stream_receiver.h"

namespace gr::shaping {

// The listeners are called from work().
class receiver
{
public:
    // Samples at a time, which stay in the cache.
    static constexpr size_t step = 1 << 14;

    using news_listener = std::function<void(const burst_news&)>;

    // The settings are those of a header_reader.
    receiver(const modem_settings& settings, int max_iterations, news_listener tell,
             block_listener report);

    // Only while it has room. Returns how many it took. After the end, they are a new signal.
    bool has_room() const { return !d_is_ending && d_bursts->has_room(); }
    size_t push(const sample* samples, size_t count);

    // No more samples come.
    void finish();

    // work() has something to do, or to wait for.
    bool is_busy() const { return d_is_ending || d_bursts->is_busy(); }
    void work();

    bool has_ended() const { return d_has_ended; }

private:
    void decode(const burst_news& news);

    modem_settings d_settings;
    news_listener d_tell;
    std::optional<burst_pipeline> d_bursts;
    stream_receiver d_streams;
    bool d_is_ending = false;
    bool d_has_ended = false;
};

} // namespace gr::shaping
