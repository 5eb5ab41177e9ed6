// SPDX-License-Identifier: GPL-3.0-or-later
// One frequency, in real time, between the tests' radios in different processes. It is a ring in a
// shared file, in which a sample's place is its time. So a queue that runs dry leaves a gap.
#pragma once

#include "paced_queue.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <random>
#include <stdexcept>

class shared_air
{
public:
    shared_air(const std::string& path, double sample_rate) : d_sample_rate(sample_rate)
    {
        const int file = open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
        void* memory = ftruncate(file, ring_bytes) == 0
                           ? mmap(nullptr, ring_bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0)
                           : MAP_FAILED;
        close(file);
        if (memory == MAP_FAILED)
            throw std::runtime_error("cannot map " + path);
        d_ring = static_cast<std::complex<float>*>(memory);
        std::mt19937 random(1);
        std::normal_distribution<float> normal(0, 0.02F); // 31 dB below full scale
        for (auto& value : d_noise)
            value = {normal(random), normal(random)};
    }

    ~shared_air() { munmap(d_ring, ring_bytes); }
    shared_air(const shared_air&) = delete;
    shared_air& operator=(const shared_air&) = delete;

    // Only whole buffers leave, as in paced_queue. Returns how many it took.
    size_t write(const queue_habits& habits, const std::complex<float>* samples, size_t count,
                 std::chrono::microseconds timeout)
    {
        const size_t size = habits.buffer_samples;
        const size_t depth = (habits.buffers + habits.buffers_under_way - 1) * size;
        size_t taken = 0;
        while (taken < count && (d_next <= depth || wait_for(d_next - depth, timeout))) {
            const size_t part = std::min(count - taken, size - d_filling.size());
            d_filling.insert(d_filling.end(), samples + taken, samples + taken + part);
            taken += part;
            if (d_filling.size() < size)
                break;
            d_next = std::max(d_next, now() + habits.buffers_under_way * size);
            for (const auto value : std::exchange(d_filling, {}))
                d_ring[d_next++ % ring_samples] = value;
        }
        return taken;
    }

    // Hands out samples once their whole buffer has been received. Returns how many.
    size_t read(size_t buffer_samples, std::complex<float>* samples, size_t count,
                std::chrono::microseconds timeout)
    {
        if (d_next == 0)
            d_next = now();
        const uint64_t end = (d_next / buffer_samples + 1) * buffer_samples;
        if (!wait_for(end, timeout))
            return 0;
        count = std::min<uint64_t>(count, end - d_next);
        for (size_t i = 0; i < count; ++i, ++d_next)
            samples[i] =
                std::exchange(d_ring[d_next % ring_samples], {}) + d_noise[d_next % d_noise.size()];
        return count;
    }

    // If the reader has fallen behind by more than a receiver holds, drops what waits for it.
    bool overflows(size_t held_samples)
    {
        const uint64_t end = now();
        if (d_next == 0 || end < d_next + held_samples)
            return false;
        while (d_next < end)
            d_ring[d_next++ % ring_samples] = {};
        return true;
    }

private:
    static constexpr size_t ring_samples = 1 << 23; // twice the longest queue
    static constexpr size_t ring_bytes = ring_samples * sizeof(std::complex<float>);

    uint64_t now() const
    {
        const std::chrono::duration<double> time =
            std::chrono::steady_clock::now().time_since_epoch();
        return static_cast<uint64_t>(time.count() * d_sample_rate);
    }

    bool wait_for(uint64_t place, std::chrono::duration<double> timeout) const
    {
        const std::chrono::duration<double> left(
            static_cast<double>(place - std::min(place, now())) / d_sample_rate);
        std::this_thread::sleep_for(std::min(left, timeout));
        return left <= timeout;
    }

    double d_sample_rate;
    std::complex<float>* d_ring = nullptr;
    uint64_t d_next = 0;
    std::vector<std::complex<float>> d_noise = std::vector<std::complex<float>>(100003);
    std::vector<std::complex<float>> d_filling;
};
