// SPDX-License-Identifier: GPL-3.0-or-later
// Every built-in code, with noisy and with known check bits, beside exact sum-product alone on the
// same frames: far from the waterfall, where saturation would show, and near it.
//
// Usage: bench_sweep [FRAMES]
#include "timing.h"

#include "ldpc/decoding/iteration.h"
#include "theory/capacity.h"

#include <boost/math/tools/roots.hpp>

#include <iostream>

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

struct counts {
    int frames = 0;
    int errors = 0;
    int exact_errors = 0;
    int worse = 0; // wrong, where sum-product alone is right
    int handed_over = 0;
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

void run(const ldpc_code::sptr& code, bool known_checks, double load, int frames, counts& total)
{
    const double epsilon = epsilon_at(*code, known_checks, load);
    bp_decoder decoder(code);
    const auto exact = make_pass(code->structure(), arithmetic::sum_product, known_checks);
    bytes bits(code->k());
    const counts before = total;
    for (int seed = 0; seed < frames; ++seed, ++total.frames) {
        const noisy_frame frame(*code, known_checks, epsilon, seed);
        total.handed_over += decoder.decode(frame.llrs.data(), bits.data()).exact ? 1 : 0;
        const bool wrong = bits != frame.data;
        pass_run(*exact, {frame.llrs.data(), nullptr, 0}, effort::precise,
                 bp_decoder::default_iterations, {})
            .finish();
        exact->decide(bits.data(), bits.size());
        total.errors += wrong ? 1 : 0;
        total.exact_errors += bits != frame.data ? 1 : 0;
        total.worse += wrong && bits == frame.data ? 1 : 0;
    }
    std::printf("%-20s %-5s eps %.5f: %3d errors, %3d with sum-product alone, %3d handed over\n",
                code->name().c_str(), known_checks ? "known" : "noisy", epsilon,
                total.errors - before.errors, total.exact_errors - before.exact_errors,
                total.handed_over - before.handed_over);
}

} // namespace

int main(int argc, char** argv)
try {
    for (const double load : {0.2, 0.6, 0.8}) {
        counts total;
        for (const std::string& name : ldpc_code::names())
            for (const bool known_checks : {false, true})
                run(ldpc_code::make(name), known_checks, load, argc > 1 ? std::stoi(argv[1]) : 100,
                    total);
        std::printf("load %.1f: %d frames, %d errors, %d with sum-product alone, %d worse, %d "
                    "handed over\n",
                    load, total.frames, total.errors, total.exact_errors, total.worse,
                    total.handed_over);
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
