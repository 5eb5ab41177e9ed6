// SPDX-License-Identifier: GPL-3.0-or-later
// The transmit queue of the tests' driver. Only whole buffers leave, in real time and into a file,
// and what has not left when the queue is destroyed is lost.
//
// The file does not show when the queue ran dry, or the tests would depend on the machine's load.
// Long silences are cut short in it, to keep it small.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <complex>
#include <deque>
#include <fstream>
#include <mutex>
#include <string>
#include <thread>
#include <utility>
#include <vector>

struct queue_habits {
    size_t buffer_samples = 0;
    size_t buffers = 0;
    size_t buffers_under_way = 0; // behind the queue; they hold zeros while it is dry
    bool ends_bursts = false;     // whether END_BURST sends a buffer that is not full
};

class paced_queue
{
public:
    paced_queue(const queue_habits& habits, double sample_rate, const std::string& path)
        : d_habits(habits), d_sample_rate(sample_rate), d_file(path, std::ios::binary),
          d_sender([this] {
              while (!d_closed) {
                  send_what_is_due();
                  std::this_thread::sleep_for(std::chrono::milliseconds(5));
              }
          })
    {
    }

    ~paced_queue()
    {
        d_closed = true;
        d_sender.join();
        send_what_is_due();
    }

    // Returns how many samples it took: none if no buffer came free in time.
    size_t write(const std::complex<float>* samples, size_t count, bool ends_burst,
                 std::chrono::microseconds timeout)
    {
        if (d_filling.empty()) {
            const auto free_at =
                d_dry_at - time_of(d_habits.buffers + d_habits.buffers_under_way - 1);
            std::this_thread::sleep_until(std::min(free_at, clock::now() + timeout));
            if (clock::now() < free_at)
                return 0;
        }
        const size_t taken = std::min(count, d_habits.buffer_samples - d_filling.size());
        d_filling.insert(d_filling.end(), samples, samples + taken);
        if (d_filling.size() == d_habits.buffer_samples ||
            (ends_burst && taken == count && d_habits.ends_bursts)) {
            d_dry_at =
                std::max(d_dry_at, clock::now() + time_of(d_habits.buffers_under_way)) + time_of(1);
            const std::lock_guard lock(d_mutex);
            d_full.emplace_back(d_dry_at, std::exchange(d_filling, {}));
        }
        return taken;
    }

private:
    using clock = std::chrono::steady_clock;
    using buffer = std::vector<std::complex<float>>;

    static constexpr size_t longest_silence = 1 << 18;

    clock::duration time_of(size_t buffers) const
    {
        return std::chrono::duration_cast<clock::duration>(std::chrono::duration<double>(
            static_cast<double>(buffers * d_habits.buffer_samples) / d_sample_rate));
    }

    void send_what_is_due()
    {
        const auto now = clock::now();
        const std::lock_guard lock(d_mutex);
        for (; !d_full.empty() && d_full.front().first <= now; d_full.pop_front()) {
            const buffer& samples = d_full.front().second;
            const bool is_silent = std::all_of(samples.begin(), samples.end(),
                                               [](auto sample) { return sample == 0.0F; });
            d_silence = is_silent ? d_silence + samples.size() : 0;
            if (d_silence > longest_silence)
                continue;
            d_file.write(reinterpret_cast<const char*>(samples.data()),
                         static_cast<std::streamsize>(samples.size() * sizeof(samples[0])));
        }
        d_file.flush();
    }

    queue_habits d_habits;
    double d_sample_rate;
    std::ofstream d_file;
    size_t d_silence = 0;
    buffer d_filling;
    clock::time_point d_dry_at = clock::now();
    std::mutex d_mutex;
    std::deque<std::pair<clock::time_point, buffer>> d_full; // each with the time when it has left
    std::atomic<bool> d_closed = false;
    std::thread d_sender;
};
