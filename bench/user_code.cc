// SPDX-License-Identifier: GPL-3.0-or-later
// Our decoder beside gr-fec's ldpc_decoder on a code in an alist file, with BPSK in Gaussian noise.
//
// Usage: bench_user_code ALIST [FRAMES]
// gr-fec places the data bits elsewhere in a codeword, so both get the all-zero one.
#include "timing.h"

#include "common/bits.h"
#include "theory/gaussian_channel.h"

#include <gnuradio/fec/ldpc_decoder.h>

#include <iostream>

using namespace gr::shaping;
using namespace gr::shaping::bench;

namespace {

constexpr int iterations = 50; // gr-fec's default
constexpr size_t frames_per_turn = 50;
using frame_list = std::vector<std::vector<float>>;

struct outcome {
    double seconds = 0;
    size_t errors = 0;
};

// Before 3.10.8, gr-fec wants the noise's deviation, and with this one takes its input for LLRs.
template <class Make>
gr::fec::generic_decoder::sptr stock_decoder(Make make, const std::string& path)
{
    if constexpr (std::is_invocable_v<Make, std::string, int>)
        return make(path, iterations);
    else
        return make(path, std::sqrt(0.5F), iterations);
}

// In turns, so that both meet the same load on the machine.
void run(const frame_list& frames, size_t first, size_t k, outcome& total,
         const std::function<void(std::vector<float>&, uint8_t*)>& decode)
{
    frame_list turn(frames.begin() + first, frames.begin() + first + frames_per_turn);
    std::vector<testing::bytes> bits(turn.size(), testing::bytes(k));
    total.seconds += best_seconds_of(
        [&] {
            for (size_t i = 0; i < turn.size(); ++i)
                decode(turn[i], bits[i].data());
        },
        2);
    for (const auto& frame : bits)
        total.errors += std::count(frame.begin(), frame.end(), 1) > 0 ? 1 : 0;
}

} // namespace

int main(int argc, char** argv)
try {
    if (argc < 2)
        throw std::invalid_argument("usage: bench_user_code ALIST [FRAMES]");
    const one_core pinned;
    const auto code = ldpc_code::make(argv[1]);
    const size_t count = round_up(argc > 2 ? std::stoul(argv[2]) : 1000, frames_per_turn);
    bp_decoder ours(code, iterations);
    std::printf("Eb/N0   ours: us  errors   gr-fec: us  errors    ratio (%s)\n",
                simd_target().c_str());
    for (const double ebn0_db : {1.5, 2.0, 2.5, 3.0}) {
        const double esn0_db = ebn0_db + 10 * std::log10(1.0 * code->k() / code->n());
        const auto channel = channel_model::bpsk(esn0_db, {1, 1});
        const testing::bytes zeros(code->n());
        frame_list frames(count, std::vector<float>(code->n()));
        random_bits noise(1);
        for (auto& frame : frames) {
            channel->transmit(zeros.data(), zeros.size(), noise, frame.data());
            channel->llrs(frame.data(), frame.size(), frame.data());
        }

        const auto theirs = stock_decoder(gr::fec::ldpc_decoder::make, argv[1]);
        outcome a, b;
        for (size_t first = 0; first < count; first += frames_per_turn) {
            run(frames, first, code->k(), a,
                [&](auto& llrs, uint8_t* bits) { ours.decode(llrs.data(), bits); });
            run(frames, first, theirs->get_output_size(), b,
                [&](auto& llrs, uint8_t* bits) { theirs->generic_work(llrs.data(), bits); });
        }
        std::printf("%5.1f %10.0f %7zu %12.0f %7zu %8.0f\n", ebn0_db, 1e6 * a.seconds / count,
                    a.errors, 1e6 * b.seconds / count, b.errors, b.seconds / a.seconds);
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
