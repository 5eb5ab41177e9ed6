// SPDX-License-Identifier: GPL-3.0-or-later
// Timing and tables for the benchmarks.
#pragma once

#include <gnuradio/shaping/bp_decoder.h>

#include "testing/frames.h"

#include <sched.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <functional>

namespace gr::shaping::bench {

inline double seconds_of(const std::function<void()>& action)
{
    const auto start = std::chrono::steady_clock::now();
    action();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// Other load on the machine only ever adds time.
inline double best_seconds_of(const std::function<void()>& action, int runs = 5)
{
    double best = INFINITY;
    for (int run = 0; run < runs; ++run)
        best = std::min(best, seconds_of(action));
    return best;
}

// Keeps this thread, and the threads that it starts, on one core while it lives.
class one_core
{
public:
    one_core()
    {
        sched_getaffinity(0, sizeof d_allowed, &d_allowed);
        cpu_set_t here;
        CPU_ZERO(&here);
        CPU_SET(sched_getcpu(), &here);
        sched_setaffinity(0, sizeof here, &here);
    }
    ~one_core() { sched_setaffinity(0, sizeof d_allowed, &d_allowed); }

private:
    cpu_set_t d_allowed{};
};

struct workload {
    workload(ldpc_code::sptr of, bool matched, double epsilon, size_t count) : code(std::move(of))
    {
        for (size_t seed = 0; seed < count; ++seed)
            frames.emplace_back(*code, matched, epsilon, seed);
    }

    // Returns how many frames came out wrong.
    int decode(bp_decoder& decoder) const
    {
        testing::bytes bits(code->k());
        int errors = 0;
        for (const auto& frame : frames) {
            decoder.decode(frame.llrs.data(), bits.data());
            errors += bits != frame.data ? 1 : 0;
        }
        return errors;
    }

    double seconds_per_frame() const
    {
        bp_decoder decoder(code);
        return best_seconds_of([&] { decode(decoder); }) / static_cast<double>(frames.size());
    }

    double mbps(double seconds_per_frame) const { return code->k() / seconds_per_frame / 1e6; }

    ldpc_code::sptr code;
    std::vector<testing::noisy_frame> frames;
};

} // namespace gr::shaping::bench
