// SPDX-License-Identifier: GPL-3.0-or-later
// The decoder beside that of a release, in turns on the same frames, from floats in to bits out.
//
// Usage: bench_release LIBRARY SCRATCH_FOLDER, which is what scripts/bench-release runs.
#include "bpsk.h"
#include "release_shim.h"
#include "timing.h"

#include <dlfcn.h>
#include <hwy/targets.h>

#include <array>
#include <fstream>
#include <iostream>

using namespace gr::shaping;
using namespace gr::shaping::bench;
using testing::bytes;

namespace {

enum class channel : uint8_t { matched, uniform, bpsk, noise };

struct row {
    const char* code;
    const char* label;
    channel kind;
    double level; // the flip probability, or Eb/N0 in dB
    size_t frames;
};

constexpr row rows[] = {{"dvbs2-3/4", "matched, eps", channel::matched, 0.03, 600},
                        {"dvbs2-3/4", "matched, eps", channel::matched, 0.05, 600},
                        {"dvbs2-3/4", "matched, eps", channel::matched, 0.0575, 800},
                        {"dvbs2-3/4", "uniform, eps", channel::uniform, 0.02, 600},
                        {"dvbs2-3/4", "BPSK, dB", channel::bpsk, 3.5, 600},
                        {"dvbs2-3/4", "matched, eps", channel::matched, 0.062, 32},
                        {"dvbs2-3/4", "BPSK, dB", channel::bpsk, 1.9, 32},
                        {"dvbs2-3/4", "noise alone, dB", channel::noise, 2.5, 32},
                        {"wifi-648-5/6", "BPSK, dB", channel::bpsk, 4.2, 100000}};

struct batch {
    batch(const ldpc_code& code, const row& work, size_t first, size_t count)
    {
        for (size_t seed = first; seed < first + count; ++seed)
            if (work.kind == channel::matched || work.kind == channel::uniform)
                add(testing::noisy_frame(code, work.kind == channel::matched, work.level, seed));
            else
                add(bpsk_frame(code, work.level, seed, work.kind == channel::bpsk));
    }

    template <class Frame>
    void add(const Frame& frame)
    {
        llrs.insert(llrs.end(), frame.llrs.begin(), frame.llrs.end());
        data.insert(data.end(), frame.data.begin(), frame.data.end());
    }

    int errors(const bytes& bits, size_t k) const
    {
        int count = 0;
        for (size_t at = 0; at < data.size(); at += k)
            count += std::equal(&data[at], &data[at] + k, &bits[at]) ? 0 : 1;
        return count;
    }

    std::vector<float> llrs;
    bytes data;
};

// The release has only the DVB codes built in, and gets the others as a file.
std::string name_for_release(const ldpc_code& code, const std::string& folder)
{
    if (code.name().rfind("dvb", 0) == 0)
        return code.name();
    std::string path = folder + "/code.alist";
    if (!(std::ofstream(path) << code.alist() << std::flush))
        throw std::runtime_error("cannot write " + path);
    return path;
}

void compare(const row& work, decltype(&load_decoder) load_release, const std::string& folder)
{
    const auto code = ldpc_code::make(work.code);
    const size_t at_once = std::max<size_t>(1, 500000 / code->n());
    std::array<loaded_decoder, 2> decoders;
    load_release(name_for_release(*code, folder).c_str(), decoders[0]);
    if (decoders[0].simd_target != simd_target())
        throw std::runtime_error("the release runs on " + decoders[0].simd_target + ", not on " +
                                 simd_target());
    bp_decoder current(code);
    std::vector<decode_result> results(at_once);
    decoders[1].decode = [&](const float* llrs, size_t frames, uint8_t* data) {
        current.decode_frames(llrs, frames, data, results.data());
    };

    std::array<double, 2> seconds{};
    std::array<int, 2> errors{};
    bytes bits(at_once * code->k());
    for (size_t first = 0; first < work.frames; first += at_once) {
        const size_t count = std::min(at_once, work.frames - first);
        const batch frames(*code, work, first, count);
        std::array<double, 2> best{INFINITY, INFINITY};
        for (int turn = 0; turn < 6; ++turn) {
            const int who = turn % 2;
            const auto decode = [&] {
                decoders[who].decode(frames.llrs.data(), count, bits.data());
            };
            best[who] = std::min(best[who], seconds_of(decode));
            errors[who] += turn < 2 ? frames.errors(bits, code->k()) : 0;
        }
        seconds = {seconds[0] + best[0], seconds[1] + best[1]};
    }
    std::printf("%-8s %-13s %-16s %-7g %7zu %10.1f %10.1f %6.2f %7d %7d\n", simd_target().c_str(),
                work.code, work.label, work.level, work.frames, 1e6 * seconds[0] / work.frames,
                1e6 * seconds[1] / work.frames, seconds[0] / seconds[1], errors[0], errors[1]);
}

} // namespace

int main(int argc, char** argv)
try {
    if (argc != 3)
        throw std::invalid_argument("usage: bench_release LIBRARY SCRATCH_FOLDER");
    void* library = dlopen(argv[1], RTLD_NOW | RTLD_LOCAL);
    void* entry = library != nullptr ? dlsym(library, "load_decoder") : nullptr;
    if (entry == nullptr)
        throw std::runtime_error(dlerror());

    const one_core pinned;
    std::printf("%-8s %-13s %-24s %7s %10s %10s %6s %15s\n", "target", "code", "channel", "frames",
                "release us", "now us", "ratio", "errors of each");
    // Better targets have lower numbers, and those of other architectures are all higher.
    const auto targets = hwy::SupportedAndGeneratedTargets();
    for (const int64_t target : targets) {
        if (target > HWY_AVX2 && target != targets.front())
            continue;
        hwy::SetSupportedTargetsForTest(target);
        for (const row& work : rows)
            compare(work, reinterpret_cast<decltype(&load_decoder)>(entry), argv[2]);
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
