// SPDX-License-Identifier: GPL-3.0-or-later
// The bare decoder on dvbs2-3/4: speed and latency per instruction set, beside scalar sum-product.
//
// Usage: bench_decoder [FOLDER]
// With FOLDER, the frames are also written there for other decoders: NAME.f32 holds n soft bits per
// frame (native floats, positive for 1, infinite if known), and NAME.bits the k data bits, one per
// byte.
#include "timing.h"

#include "testing/reference_decoder.h"

#include <hwy/targets.h>

#include <fstream>
#include <iostream>
#include <thread>

using namespace gr::shaping;
using namespace gr::shaping::bench;

namespace {

void save(const workload& load, const std::string& stem)
{
    std::ofstream llrs(stem + ".f32", std::ios::binary), bits(stem + ".bits", std::ios::binary);
    for (const auto& frame : load.frames) {
        llrs.write(reinterpret_cast<const char*>(frame.llrs.data()),
                   frame.llrs.size() * sizeof(float));
        bits.write(reinterpret_cast<const char*>(frame.data.data()), frame.data.size());
    }
    if (!llrs.flush() || !bits.flush())
        throw std::runtime_error("cannot write " + stem + ".f32 and .bits");
}

double scalar_seconds_per_frame(const workload& load)
{
    constexpr int count = 8;
    testing::bytes bits;
    return seconds_of([&] {
               for (int i = 0; i < count; ++i)
                   testing::reference_decode(load.code->structure().matrix,
                                             load.frames[i].llrs.data(), 200, bits);
           }) /
           count;
}

void report_target(const workload& load, const char* name, double scalar_seconds)
{
    bp_decoder decoder(load.code);
    const int errors = load.decode(decoder);
    testing::bytes bits(load.code->k());
    std::vector<double> latency;
    latency.reserve(load.frames.size());
    for (const auto& frame : load.frames)
        latency.push_back(seconds_of([&] { decoder.decode(frame.llrs.data(), bits.data()); }));
    std::sort(latency.begin(), latency.end());
    const double seconds = load.seconds_per_frame();
    std::printf("%-14s %-8s %6.0f %9.0f %10.0f %8.0f %7d\n", name, simd_target().c_str(),
                load.mbps(seconds), scalar_seconds / seconds, 1e6 * latency[latency.size() / 2],
                1e6 * latency[latency.size() * 99 / 100], errors);
}

double two_thread_scaling(const workload& load)
{
    bp_decoder first(load.code), second(load.code);
    const double alone = best_seconds_of([&] { load.decode(first); });
    return 2 * alone / best_seconds_of([&] {
               std::thread other([&] { load.decode(second); });
               load.decode(first);
               other.join();
           });
}

} // namespace

int main(int argc, char** argv)
try {
    const std::tuple<const char*, bool, double> cases[] = {{"matched-0.03", true, 0.03},
                                                           {"matched-0.05", true, 0.05},
                                                           {"matched-0.055", true, 0.055},
                                                           {"uniform-0.02", false, 0.02}};
    std::printf("%-14s %-8s %6s %9s %10s %8s %7s\n", "frames", "target", "Mb/s", "x scalar",
                "median us", "99% us", "errors");
    for (const auto& [name, matched, epsilon] : cases) {
        const workload load(ldpc_code::make("dvbs2-3/4"), matched, epsilon, 512);
        if (argc > 1)
            save(load, std::string(argv[1]) + "/" + name);
        const double scaling = two_thread_scaling(load);
        const one_core pinned;
        const double scalar_seconds = scalar_seconds_per_frame(load);
        for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
            hwy::SetSupportedTargetsForTest(target);
            if (target != HWY_SCALAR && target != HWY_EMU128 && target != HWY_SSSE3)
                report_target(load, name, scalar_seconds);
        }
        hwy::SetSupportedTargetsForTest(0);
        std::printf("%-14s two threads: %.2f times one\n", name, scaling);
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
