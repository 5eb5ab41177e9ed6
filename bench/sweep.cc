// SPDX-License-Identifier: GPL-3.0-or-later
// The listed codes and some of 5G's, in four sweeps.
//
// Usage: bench_sweep reference|exact|encoder|cliffs [TIMES]
//   reference  beside the independent sum-product decoder on the same frames, with noisy and with
//              known check bits: far from the waterfall, where saturation would show, and near it
//   exact      how many frames of BPSK reach the exact pass, above each code's waterfall
//   encoder    its speed over the decoder's, on such frames and all of them at hand
//   cliffs     the time of a lone frame, from each code's waterfall to 6 dB above it. It fails if
//   the
//              time rises with the SNR, or if an iteration is much dearer at one SNR than at
//              another
// Long codes get fewer frames than short ones. TIMES multiplies the frames of all.
#include "cliffs.h"

#include "testing/reference_decoder.h"
#include "theory/capacity.h"

#include <boost/math/tools/roots.hpp>

#include <iostream>
#include <set>

using namespace gr::shaping;
using namespace gr::shaping::bench;
using namespace gr::shaping::testing;

namespace {

struct counts {
    int frames = 0;
    int errors = 0;
    int reference_errors = 0;
    int worse = 0; // wrong, where the reference is right
    int better = 0;

    void add(bool wrong, bool reference_wrong)
    {
        ++frames;
        errors += wrong ? 1 : 0;
        reference_errors += reference_wrong ? 1 : 0;
        worse += wrong && !reference_wrong ? 1 : 0;
        better += reference_wrong && !wrong ? 1 : 0;
    }

    void print() const
    {
        std::printf("%5d frames, %4d errors, %4d of the reference, %3d worse, %3d better\n", frames,
                    errors, reference_errors, worse, better);
    }
};

// The flip probability at which the receiver's doubt is that share of what the check bits settle.
double epsilon_at(const ldpc_code& code, bool known_checks, double load)
{
    const double p = known_checks ? noisy_frame::p_one : 0.5;
    const double doubt = load * static_cast<double>(code.n() - code.k()) /
                         static_cast<double>(known_checks ? code.k() : code.n());
    const auto h = [](double x) { return entropy({x, 1 - x}); };
    const auto excess = [&](double e) {
        return h(p) + h(e) - h(p + e - 2 * p * e) - std::min(doubt, load * h(p));
    };
    return boost::math::tools::bisect(excess, 0.0, 0.5,
                                      boost::math::tools::eps_tolerance<double>(20))
        .first;
}

void compare(const ldpc_code::sptr& code, bool known_checks, double load, size_t times,
             counts& total)
{
    constexpr int iterations = 50; // the reference takes 10 ms for one on a long code
    const double epsilon = epsilon_at(*code, known_checks, load);
    const parity_matrix matrix = code->structure().whole_matrix();
    bp_decoder decoder(code, iterations);
    bytes bits(code->k()), columns;
    std::vector<float> room;
    counts here;
    for (size_t seed = 0; seed < times * std::max<size_t>(3, 130000 / code->n()); ++seed) {
        const noisy_frame frame(*code, known_checks, epsilon, seed);
        decoder.decode(frame.llrs.data(), bits.data());
        reference_decode(matrix, code->structure().by_column(frame.llrs.data(), room), iterations,
                         columns);
        columns.resize(code->k());
        for (counts* each : {&here, &total})
            each->add(bits != frame.data, columns != frame.data);
    }
    std::printf("%-22s %-5s eps %.5f: ", code->name().c_str(), known_checks ? "known" : "noisy",
                epsilon);
    here.print();
}

void beside_the_reference(size_t times)
{
    for (const double load : {0.2, 0.6, 0.8}) {
        counts total;
        for (const std::string& name : code_names()) {
            const auto code = ldpc_code::make(name);
            compare(code, false, load, times, total);
            if (code->structure().unsent_data == 0)
                compare(code, true, load, times, total);
        }
        std::printf("load %.1f: ", load);
        total.print();
    }
}

void share_of_the_exact_pass(size_t times)
{
    struct margin {
        double db;
        size_t exact = 0;
        double worst = 0;
    } margins[] = {{1}, {5}};
    size_t all_frames = 0;
    for (const std::string& name : code_names()) {
        const auto code = ldpc_code::make(name);
        const size_t frames = frames_of_bpsk(*code, times);
        bp_decoder decoder(code);
        bytes bits(code->k());
        const double waterfall = waterfall_db(decoder, frames / 2);
        std::printf("%-22s waterfall at %5.2f dB; of %4zu frames", name.c_str(), waterfall, frames);
        for (margin& above : margins) {
            size_t exact = 0;
            for (size_t i = 0; i < frames; ++i) {
                const bpsk_frame frame(*code, waterfall + above.db, frames + i);
                exact += decoder.decode(frame.llrs.data(), bits.data()).exact ? 1 : 0;
            }
            std::printf(", %3zu exact at +%g dB", exact, above.db);
            above.exact += exact;
            above.worst = std::max(above.worst, 100.0 * exact / frames);
        }
        std::printf("\n");
        all_frames += frames;
    }
    for (const margin& above : margins)
        std::printf("+%g dB: %zu of %zu frames exact, and %.2f %% on the worst code\n", above.db,
                    above.exact, all_frames, above.worst);
}

void encoder_beside_decoder(size_t times)
{
    const one_core pinned;
    for (const std::string& name : code_names()) {
        const auto code = ldpc_code::make(name);
        const size_t frames = frames_of_bpsk(*code, times);
        bp_decoder decoder(code);
        const double waterfall = waterfall_db(decoder, frames / 2);
        std::vector<decode_result> results(frames);
        bytes data(frames * code->k()), codewords(frames * code->n());
        std::printf("%-22s", name.c_str());
        for (const double db : {1, 5}) {
            std::vector<float> llrs;
            for (size_t i = 0; i < frames; ++i) {
                const bpsk_frame frame(*code, waterfall + db, frames + i);
                llrs.insert(llrs.end(), frame.llrs.begin(), frame.llrs.end());
            }
            const double decoding = best_seconds_of(
                [&] { decoder.decode_frames(llrs.data(), frames, data.data(), results.data()); });
            const double encoding = best_seconds_of([&] {
                for (size_t i = 0; i < frames; ++i)
                    code->encode(&data[i * code->k()], &codewords[i * code->n()]);
            });
            std::printf(" %7.2f times as fast at +%g dB", decoding / encoding, db);
        }
        std::printf("\n");
    }
}

} // namespace

int main(int argc, char** argv)
try {
    const std::string sweep = argc > 1 ? argv[1] : "";
    const int times = argc > 2 ? std::stoi(argv[2]) : 1;
    const std::set<std::string> sweeps{"reference", "exact", "encoder", "cliffs"};
    if (times < 1 || sweeps.count(sweep) == 0)
        throw std::invalid_argument("usage: bench_sweep reference|exact|encoder|cliffs [TIMES]");
    if (sweep == "reference")
        beside_the_reference(times);
    else if (sweep == "exact")
        share_of_the_exact_pass(times);
    else if (sweep == "encoder")
        encoder_beside_decoder(times);
    else
        return look_for_cliffs(times) > 0 ? 1 : 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
