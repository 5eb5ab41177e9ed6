// SPDX-License-Identifier: GPL-3.0-or-later
// A burst_receiver in a thread of its own, so that demodulating and decoding take two cores.
#pragma once

#include "modem/burst_receiver.h"

#include <condition_variable>
#include <mutex>
#include <thread>

namespace gr::shaping {

// All calls come from one other thread.
class burst_pipeline
{
public:
    explicit burst_pipeline(const modem_settings& settings);
    burst_pipeline(const burst_pipeline&) = delete;
    burst_pipeline& operator=(const burst_pipeline&) = delete;
    ~burst_pipeline();

    bool has_room() const;
    void push(const sample* samples, size_t count);
    void finish();

    // Samples or news are waiting, or being worked on.
    bool is_busy() const;

    // Waits until there is news, or the thread has gone on to other samples or come to rest.
    std::optional<burst_news> next();

private:
    // What may wait on each side of the thread. Frames reach the decoder in bursts, and with less
    // the two would wait for each other.
    static constexpr size_t most_samples = 1 << 18;
    static constexpr size_t most_symbols = 1 << 19;
    static constexpr size_t most_news = 1 << 10;

    void queue(std::vector<sample> samples);
    void run();
    void work_on(const std::vector<sample>& samples);

    burst_receiver d_bursts;
    mutable std::mutex d_mutex;
    std::condition_variable d_change;
    std::deque<std::vector<sample>> d_input; // an empty row is the end
    std::deque<burst_news> d_output;
    size_t d_samples = 0; // with those that are being worked on
    size_t d_symbols = 0;
    bool d_stops = false;
    std::exception_ptr d_error;
    std::thread d_thread; // starts with the first samples
};

} // namespace gr::shaping
