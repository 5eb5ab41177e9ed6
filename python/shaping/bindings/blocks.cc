// SPDX-License-Identifier: GPL-3.0-or-later
#include "arguments.h"

#include <gnuradio/shaping/binary_channel.h>
#include <gnuradio/shaping/bootstrap_deframer_fb.h>
#include <gnuradio/shaping/bootstrap_framer_bb.h>
#include <gnuradio/shaping/bp_decoder_bb.h>
#include <gnuradio/shaping/bp_decoder_fb.h>
#include <gnuradio/shaping/dematcher_bb.h>
#include <gnuradio/shaping/duration_modulator_bc.h>
#include <gnuradio/shaping/ldpc_encoder_bb.h>
#include <gnuradio/shaping/llr_prior.h>
#include <gnuradio/shaping/matcher_bb.h>
#include <gnuradio/shaping/qam_deframer_cb.h>
#include <gnuradio/shaping/qam_demapper_cf.h>
#include <gnuradio/shaping/qam_framer_bc.h>
#include <gnuradio/shaping/qam_modulator_cc.h>
#include <gnuradio/shaping/receiver_cb.h>
#include <gnuradio/shaping/transmitter_bc.h>

namespace gr::shaping {
namespace {

using namespace py::literals;

template <class Block>
using block_class = checked_class<Block, gr::block, gr::basic_block, std::shared_ptr<Block>>;

template <class Block>
using sync_block_class =
    checked_class<Block, gr::sync_block, gr::block, gr::basic_block, std::shared_ptr<Block>>;

template <class Block>
using hier_block_class =
    checked_class<Block, gr::hier_block2, gr::basic_block, std::shared_ptr<Block>>;

template <class Block>
void bind_channel(py::module_& m, const char* name)
{
    sync_block_class<Block>(m, name, "Sends symbols through a channel_model, with seeded noise.")
        .init(&Block::make, "channel"_a, "seed"_a = 0)
        .def("set_channel", &Block::set_channel, "channel"_a)
        .def("air_time", &Block::air_time, "The sum of the durations of all symbols so far.")
        .def("p_one", &Block::p_one, "The share of ones among them.");
}

template <class Block>
void bind_llr(py::module_& m, const char* name)
{
    sync_block_class<Block>(m, name, "Turns channel outputs into soft bits and adds the prior.")
        .init(&Block::make, "channel"_a, "p_one"_a = 0.5)
        .def("set_channel", &Block::set_channel, "channel"_a)
        .def("set_p_one", &Block::set_p_one, "p_one"_a);
}

template <class Block>
block_class<Block> bind_deframer(py::module_& m, const char* name, const char* doc)
{
    block_class<Block> bound(m, name, doc);
    bound.def("blocks_decoded", [](const Block& self) { return self.blocks_decoded(); })
        .def("streams_ended", [](const Block& self) { return self.streams_ended(); })
        .def("blocks_failed", [](const Block& self) { return self.blocks_failed(); })
        .def("bytes_delivered", [](const Block& self) { return self.bytes_delivered(); })
        .def(
            "lost_ranges", [](const Block& self) { return self.lost_ranges(); },
            "(offset, length) of all losses so far; length is -1 where a stream's end is missing.");
    return bound;
}

constexpr const char* cut_stream_doc = "When the input next ends, do not mark the stream as ended: "
                                       "receivers report its end as missing.";

template <class Block>
block_class<Block> bind_framer(py::module_& m, const char* name, const char* doc)
{
    block_class<Block> bound(m, name, doc);
    bound
        .init(&Block::make, "format"_a, "flush_timeout_s"_a = 0.5, "max_delay_s"_a = 2.0,
              "repair"_a = 0.0)
        .def("cut_stream", &Block::cut_stream, cut_stream_doc)
        .def("blocks_sent", &Block::blocks_sent)
        .def("pdus_dropped", &Block::pdus_dropped,
             "Messages that were no PDU, or did not fit the queue.");
    return bound;
}

void bind_qam_blocks(py::module_& m)
{
    bind_framer<qam_framer_bc>(m, "qam_framer_bc", "Frames bytes or PDUs into QAM of unit power.")
        .def("set_format", &qam_framer_bc::set_format, "format"_a);

    bind_deframer<qam_deframer_cb>(m, "qam_deframer_cb",
                                   "Turns QAM symbols into verified bytes and PDUs. Without "
                                   "snr_db, it measures the noise. If weighted, a second input has "
                                   "a float for each symbol that is proportional to its SNR.")
        .init(&qam_deframer_cb::make, "format"_a, "snr_db"_a = py::none(), "zero_fill"_a = false,
              "max_iterations"_a = int{bp_decoder::default_iterations}, "weighted"_a = false)
        .def("snr_db", &qam_deframer_cb::snr_db, "Es/N0 of the latest word that was decoded.");

    sync_block_class<qam_demapper_cf>(m, "qam_demapper_cf",
                                      "The soft bits of QAM symbols, with the amplitudes' prior. "
                                      "If weighted, a second input multiplies each symbol's SNR.")
        .init(&qam_demapper_cf::make, "modulation"_a, "snr_db"_a,
              "amplitude_pmf"_a = std::vector<double>(), "weighted"_a = false)
        .def("set_snr_db", &qam_demapper_cf::set_snr_db, "snr_db"_a);

    block_class<qam_modulator_cc>(m, "qam_modulator_cc",
                                  "Turns each chain of QAM into a tagged burst of samples.")
        .init(&qam_modulator_cc::make, "format"_a, "samples_per_chip"_a = 4);
}

void bind_modem(py::module_& m)
{
    const auto durations = "durations"_a = std::array<int, 2>{1, 5};
    const auto samples_per_chip = "samples_per_chip"_a = 4;

    block_class<duration_modulator_bc>(m, "duration_modulator_bc",
                                       "Turns each chain into a tagged burst of samples.")
        .init(&duration_modulator_bc::make, "format"_a, durations, samples_per_chip);

    block_class<duration_demodulator_cf>(m, "duration_demodulator_cf",
                                         "Finds bursts and puts out one channel LLR per symbol.")
        .init(&duration_demodulator_cf::make, "format"_a = py::none(), durations, samples_per_chip,
              "sample_rate"_a = 2e6)
        .def("status", &duration_demodulator_cf::status, "The latest dict from the port status.")
        .def("_needed_snr_db", &duration_demodulator_cf::needed_snr_db,
             py::call_guard<py::gil_scoped_release>());

    hier_block_class<transmitter_bc>(
        m, "transmitter_bc",
        "Bytes or PDUs to bursts of samples. Where QAM has little to send it sends "
        "packets; packets=False keeps to link version 2.")
        .init(&transmitter_bc::make, "format"_a, durations, samples_per_chip, "pdus_only"_a = false,
              "flush_timeout_s"_a = 0.5, "max_delay_s"_a = 2.0, "repair"_a = 0.0,
              "packets"_a = true)
        .def_static("_fitted", &transmitter_bc::make_fitted)
        .def("_sent",
             [](const transmitter_bc& self) {
                 const transmitter_bc::counts sent = self.sent();
                 return py::make_tuple(sent.blocks, sent.packets, sent.samples);
             })
        .def("set_format", &transmitter_bc::set_format, "format"_a, "From the next burst on.")
        .def("cut_stream", &transmitter_bc::cut_stream, cut_stream_doc);

    hier_block_class<receiver_cb>(m, "receiver_cb", "Samples to verified bytes and PDUs.")
        .init(&receiver_cb::make, "format"_a = py::none(), durations, samples_per_chip,
              "pdus_only"_a = false, "sample_rate"_a = 2e6, "zero_fill"_a = false)
        .def("demodulator", &receiver_cb::demodulator)
        .def("deframer", &receiver_cb::deframer);
}

} // namespace

void bind_blocks(py::module_& m)
{
    constexpr int iterations = bp_decoder::default_iterations;

    bind_channel<binary_channel_bb>(m, "binary_channel_bb");
    bind_channel<binary_channel_bf>(m, "binary_channel_bf");
    bind_llr<llr_prior_bf>(m, "llr_prior_bf");
    bind_llr<llr_prior_ff>(m, "llr_prior_ff");

    block_class<matcher_bb>(m, "matcher_bb", "Matches uniform bits to symbols.")
        .init(&matcher_bb::make, "matcher"_a);

    block_class<dematcher_bb>(m, "dematcher_bb", "Turns matched symbols back into bits.")
        .init(&dematcher_bb::make, "matcher"_a);

    block_class<ldpc_encoder_bb>(
        m, "ldpc_encoder_bb", "Encodes k bits into n; with split, the check bits go to output 1.")
        .init(&ldpc_encoder_bb::make, "code"_a, "split"_a = false);

    block_class<bp_decoder_fb>(m, "bp_decoder_fb",
                               "Decodes n soft bits, positive for 1, into k bits; with "
                               "known_checks, exact check bits come on input 1.")
        .init(&bp_decoder_fb::make, "code"_a, "known_checks"_a = false,
              "max_iterations"_a = iterations, "threads"_a = 1, "frame_tag"_a = "",
              "packed"_a = false);

    block_class<bp_decoder_bb>(m, "bp_decoder_bb",
                               "bp_decoder_fb for signed bytes, each the LLR over scale.")
        .init(&bp_decoder_bb::make, "code"_a, "known_checks"_a = false,
              "max_iterations"_a = iterations, "threads"_a = 1, "frame_tag"_a = "",
              "packed"_a = false, "scale"_a = 0.125);

    bind_framer<bootstrap_framer_bb>(m, "bootstrap_framer_bb",
                                     "Frames bytes or PDUs into chains of symbols.");

    bind_deframer<bootstrap_deframer_fb>(m, "bootstrap_deframer_fb",
                                         "Turns channel LLRs into verified bytes and PDUs.")
        .init(&bootstrap_deframer_fb::make, "format"_a, "zero_fill"_a = false,
              "max_iterations"_a = iterations);

    bind_qam_blocks(m);
    bind_modem(m);
}

} // namespace gr::shaping
