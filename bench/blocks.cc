// SPDX-License-Identifier: GPL-3.0-or-later
// The blocks on dvbs2-3/4, per frame of k data bits, beside their baselines.
#include "flowgraph.h"

#include <gnuradio/dtv/dvb_ldpc_bb.h>
#include <gnuradio/shaping/bootstrap_deframer_fb.h>
#include <gnuradio/shaping/bootstrap_framer_bb.h>
#include <gnuradio/shaping/bp_decoder_fb.h>
#include <gnuradio/shaping/dematcher_bb.h>
#include <gnuradio/shaping/ldpc_encoder_bb.h>
#include <gnuradio/shaping/matcher_bb.h>

#include <iostream>

using namespace gr;
using namespace gr::shaping;
using namespace gr::shaping::bench;
using namespace gr::shaping::testing;

namespace {

constexpr size_t frames = 256;
constexpr size_t repeats = 8;

void report(const char* name, double seconds, const char* baseline, double baseline_seconds)
{
    std::printf("%-26s %7.1f us per frame %7.2f times %s\n", name, 1e6 * seconds / frames,
                baseline_seconds / seconds, baseline);
}

void encoder(const ldpc_code::sptr& code)
{
    const bytes data = biased_bits(frames * code->k(), 0.5, 1);
    report("LDPC Encoder",
           graph_seconds(data, repeats, [&] { return ldpc_encoder_bb::make(code); }),
           "dtv.dvb_ldpc_bb", graph_seconds(data, 2, [] {
               return dtv::dvb_ldpc_bb::make(dtv::STANDARD_DVBS2, dtv::FECFRAME_NORMAL, dtv::C3_4,
                                             dtv::MOD_OTHER);
           }));
}

void matching(const std::string& name, const matcher::sptr& matcher, size_t k,
              double decoder_seconds)
{
    const bytes bits = biased_bits(static_cast<size_t>(frames * k * matcher->rate()), 0.5, 2);
    const bytes symbols = output_of(bits, matcher_bb::make(matcher));
    report((name + " Matcher").c_str(),
           graph_seconds(bits, repeats, [&] { return matcher_bb::make(matcher); }), "the decoder",
           decoder_seconds);
    report((name + " Dematcher").c_str(),
           graph_seconds(symbols, repeats, [&] { return dematcher_bb::make(matcher); }),
           "the decoder", decoder_seconds);
}

void framing(const chain_format::sptr& format, double decoder_seconds)
{
    const bytes payload = random_bytes(frames / format->blocks() * format->chain_bytes(), 3);
    const auto framer = [&] { return bootstrap_framer_bb::make(format, 0); };
    const auto llrs = through_bsc(output_of(payload, framer()), 0.05, 3);
    if (output_of(llrs, bootstrap_deframer_fb::make(format)) != payload)
        throw std::runtime_error("the deframer lost data");
    report("Bootstrap Framer", graph_seconds(payload, repeats, framer), "the decoder",
           decoder_seconds);
    report("Bootstrap Deframer",
           graph_seconds(llrs, repeats, [&] { return bootstrap_deframer_fb::make(format); }),
           "the decoder", decoder_seconds);
}

void threaded_decoder(const workload& load)
{
    std::vector<float> llrs;
    for (const auto& frame : load.frames)
        llrs.insert(llrs.end(), frame.llrs.begin(), frame.llrs.end());
    const auto seconds_with = [&](int threads) {
        return graph_seconds(llrs, repeats, [&] {
            return bp_decoder_fb::make(load.code, false, bp_decoder::default_iterations, threads);
        });
    };
    report("BP Decoder, two threads", seconds_with(2), "one thread", seconds_with(1));
}

} // namespace

int main()
try {
    const auto format = chain_format::make();
    const workload load(format->code(), true, 0.05, frames);
    threaded_decoder(load);

    const one_core pinned;
    const double decoder_seconds = frames * load.seconds_per_frame();
    std::printf("On one core, the decoder takes %.1f us per matched frame at eps = 0.05 (%s).\n",
                1e6 * decoder_seconds / frames, simd_target().c_str());
    encoder(load.code);
    matching("GHC", format->matcher(), load.code->k(), decoder_seconds);
    matching("CCDM", ccdm_matcher::make(0.2744), load.code->k(), decoder_seconds);
    framing(format, decoder_seconds);
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
