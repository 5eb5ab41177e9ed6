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
#include <gnuradio/shaping/qam_demodulator_cc.h>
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

constexpr int iterations = bp_decoder::default_iterations;

// Lines of docstrings, for the arguments that several blocks have. pybind11 copies a docstring.
const std::string code_doc = "code: an LDPC code, or its name or path.\n";
const std::string iterations_doc =
    "max_iterations: the most iterations of each pass of the decoder.\n";
const std::string zero_fill_doc =
    "zero_fill: puts out zeros for lost bytes, so that the others keep their offsets.\n";
const std::string durations_doc =
    "durations: the chips of a 0 and of a 1; they differ, and are from 1 to 16.\n";
const std::string chip_doc = "samples_per_chip: from 2 to 128; it need not be a whole number.\n";
const std::string sample_rate_doc =
    "sample_rate: in Hz; it only serves to report the frequency offset in Hz.\n";
const std::string heard_doc = "format, durations: only needed for bursts of version 1, and for "
                              "codes that are not built in.\n";
const std::string weighted_doc =
    "weighted: adds an input with a float for each symbol that is proportional to its SNR.\n";
const std::string framing_doc =
    "flush_timeout_s: after this long without input, the waiting bytes leave in a shorter chain. "
    "With 0 they wait for the end of the stream.\n"
    "max_delay_s: they also leave once the oldest has waited this long, unless either time is 0.\n"
    "repair: the share of erasure-coded payload to add: 0, or from 0.01 to 2.\n";
constexpr const char* status_doc =
    "The latest dict that was published on the port 'status', as a PMT.";
constexpr const char* cut_stream_doc =
    "Says that the input is about to end before its data does. The waiting bytes still leave, and "
    "receivers report the end as missing.";

template <class Block>
void bind_channel(py::module_& m, const char* name)
{
    sync_block_class<Block>(m, name, "Sends symbols, one per byte, through a noisy channel.")
        .init("channel: the noise, and the durations of 0 and 1.\n"
              "seed: one seed always gives the same noise.",
              &Block::make, "channel"_a, "seed"_a = 0)
        .def("set_channel", &Block::set_channel, "channel"_a, "Changes to another channel.")
        .def("air_time", &Block::air_time, "The sum of the durations of all symbols so far.")
        .def("p_one", &Block::p_one, "The share of ones among all symbols so far.");
}

template <class Block>
void bind_llr(py::module_& m, const char* name)
{
    sync_block_class<Block>(m, name, "Turns channel outputs into soft bits and adds the prior.")
        .init("channel: what the receiver takes the channel to be.\n"
              "p_one: the prior P(1) of every symbol. None is automatic: before a BP Decoder, data "
              "bits get the P(1) of the flowgraph's dematcher or matcher, and otherwise it is 0.5.",
              &Block::make, "channel"_a, "p_one"_a = 0.5)
        .def("set_channel", &Block::set_channel, "channel"_a, "Changes to another channel.")
        .def("set_p_one", &Block::set_p_one, "p_one"_a,
             "Changes the prior to p_one; None is automatic.");
}

void bind_building_blocks(py::module_& m)
{
    block_class<matcher_bb>(m, "matcher_bb",
                            "Turns uniform bits into shaped symbols. Both are one per byte.")
        .init("matcher: a ghc_matcher, a ccdm_matcher or a symbol_matcher.", &matcher_bb::make,
              "matcher"_a);

    block_class<dematcher_bb>(m, "dematcher_bb",
                              "Turns matched symbols back into bits. Both are one per byte.")
        .init("matcher: the matcher that made the symbols. None takes that of the matcher_bb from "
              "which they come in the same flowgraph, or without one the paper's matcher.",
              &dematcher_bb::make, "matcher"_a);

    block_class<ldpc_encoder_bb>(m, "ldpc_encoder_bb",
                                 "Encodes k data bits into n, one bit per byte.")
        .init((code_doc + "split: puts the check bits on output 1.\n"
                          "pad: if the input ends within a frame, True completes it with zeros, "
                          "which a BP Decoder removes, and False drops it. None pads if the "
                          "codewords go to a BP Decoder in the same flowgraph.")
                  .c_str(),
              &ldpc_encoder_bb::make, "code"_a, "split"_a = false, "pad"_a = false);

    const std::string decoding =
        code_doc +
        "known_checks: takes k soft bits on input 0, and the n - k exact check bits on input 1.\n" +
        iterations_doc +
        "threads: how many frames may be decoded at once, 1 to 256.\n"
        "frame_tag: if it is not empty, frames start at the tags with this key and nowhere else.\n"
        "packed: puts out bytes, the first bit highest.\n";
    block_class<bp_decoder_fb>(m, "bp_decoder_fb",
                               "Decodes n soft bits, positive for 1, into k data bits.")
        .init(decoding.c_str(), &bp_decoder_fb::make, "code"_a, "known_checks"_a = false,
              "max_iterations"_a = iterations, "threads"_a = 1, "frame_tag"_a = "",
              "packed"_a = false);

    block_class<bp_decoder_bb>(m, "bp_decoder_bb",
                               "The same as bp_decoder_fb, for soft bits that are signed bytes.")
        .init((decoding + "scale: the LLR that a byte of 1 stands for.").c_str(),
              &bp_decoder_bb::make, "code"_a, "known_checks"_a = false,
              "max_iterations"_a = iterations, "threads"_a = 1, "frame_tag"_a = "",
              "packed"_a = false, "scale"_a = 0.125);
}

template <class Block>
block_class<Block> bind_deframer(py::module_& m, const char* name, const char* doc)
{
    block_class<Block> bound(m, name, doc);
    bound
        .def(
            "blocks_decoded", [](const Block& self) { return self.blocks_decoded(); },
            "How many blocks of chains have been decoded and have passed their CRC.")
        .def(
            "streams_ended", [](const Block& self) { return self.streams_ended(); },
            "How many times the last chain of a stream has passed.")
        .def(
            "blocks_failed", [](const Block& self) { return self.blocks_failed(); },
            "How many blocks of chains have failed.")
        .def(
            "bytes_delivered", [](const Block& self) { return self.bytes_delivered(); },
            "How many bytes have been delivered, without the zeros that stand for lost ones.")
        .def(
            "lost_ranges", [](const Block& self) { return self.lost_ranges(); },
            "The offset and length of each loss so far. The length is -1 where the end of a stream "
            "is missing.");
    return bound;
}

template <class Block>
block_class<Block> bind_framer(py::module_& m, const char* name, const char* doc)
{
    block_class<Block> bound(m, name, doc);
    bound
        .init(("format: what the framer and the deframer agree on.\n" + framing_doc).c_str(),
              &Block::make, "format"_a, "flush_timeout_s"_a = 0.5, "max_delay_s"_a = 2.0,
              "repair"_a = 0.0)
        .def("cut_stream", &Block::cut_stream, cut_stream_doc)
        .def("blocks_sent", &Block::blocks_sent, "How many blocks of chains have been sent.")
        .def("pdus_dropped", &Block::pdus_dropped,
             "How many messages were dropped, because they were no PDU or did not fit the queue.");
    return bound;
}

void bind_chain_blocks(py::module_& m)
{
    const std::string deframing =
        "format: the format of the framer.\n" + zero_fill_doc + iterations_doc;

    bind_framer<bootstrap_framer_bb>(m, "bootstrap_framer_bb",
                                     "Frames bytes or PDUs into chains of symbols, one per byte.");

    bind_deframer<bootstrap_deframer_fb>(
        m, "bootstrap_deframer_fb",
        "Turns channel LLRs, without the prior, into the bytes and PDUs that pass their CRC.")
        .init(deframing.c_str(), &bootstrap_deframer_fb::make, "format"_a, "zero_fill"_a = false,
              "max_iterations"_a = iterations);

    bind_framer<qam_framer_bc>(m, "qam_framer_bc",
                               "Frames bytes or PDUs into chains of QAM symbols of mean power 1.")
        .def("set_format", &qam_framer_bc::set_format, "format"_a,
             "Changes to another format from the next chain on.");

    bind_deframer<qam_deframer_cb>(m, "qam_deframer_cb",
                                   "Turns QAM symbols into the bytes and PDUs that pass their CRC.")
        .init((deframing + weighted_doc +
               "snr_db: Es/N0; None measures it on the frames that decode.")
                  .c_str(),
              &qam_deframer_cb::make, "format"_a, "snr_db"_a = py::none(), "zero_fill"_a = false,
              "max_iterations"_a = iterations, "weighted"_a = false)
        .def("snr_db", &qam_deframer_cb::snr_db,
             "The Es/N0 of the latest frame that decoded; NaN before the first.");

    sync_block_class<qam_demapper_cf>(
        m, "qam_demapper_cf",
        "Turns QAM symbols of mean power 1 into soft bits, with the prior of the amplitudes.")
        .init(("modulation: 'qpsk', 'qam16', 'qam64', 'qam256' or 'qam1024'.\n"
               "snr_db: Es/N0; with weights, that of a symbol of weight 1.\n"
               "amplitude_pmf: the shares of the amplitudes 1, 3, 5, ...; empty means uniform.\n" +
               weighted_doc)
                  .c_str(),
              &qam_demapper_cf::make, "modulation"_a, "snr_db"_a,
              "amplitude_pmf"_a = std::vector<double>(), "weighted"_a = false)
        .def("set_snr_db", &qam_demapper_cf::set_snr_db, "snr_db"_a, "Changes Es/N0 to snr_db.");
}

void bind_modem(py::module_& m)
{
    const auto durations = "durations"_a = std::array<int, 2>{1, 5};
    const auto samples_per_chip = "samples_per_chip"_a = 4;
    const std::string modulating = "format: the format of the framer.\n" + chip_doc;

    block_class<duration_modulator_bc>(m, "duration_modulator_bc",
                                       "Turns each chain into a tagged burst of samples.")
        .init((modulating + durations_doc).c_str(), &duration_modulator_bc::make, "format"_a,
              durations, samples_per_chip);

    block_class<qam_modulator_cc>(m, "qam_modulator_cc",
                                  "Turns each chain of QAM into a tagged burst of samples.")
        .init(modulating.c_str(), &qam_modulator_cc::make, "format"_a, samples_per_chip);

    block_class<duration_demodulator_cf>(m, "duration_demodulator_cf",
                                         "Finds bursts, and puts out one channel LLR per symbol.")
        .init((heard_doc + chip_doc + sample_rate_doc).c_str(), &duration_demodulator_cf::make,
              "format"_a = py::none(), durations, samples_per_chip, "sample_rate"_a = 2e6)
        .def("status", &duration_demodulator_cf::status, status_doc)
        .def("_needed_snr_db", &duration_demodulator_cf::needed_snr_db,
             py::call_guard<py::gil_scoped_release>());

    block_class<qam_demodulator_cc>(
        m, "qam_demodulator_cc",
        "Finds bursts of QAM, and puts out their equalised symbols for a qam_deframer_cb.")
        .init(
            ("format: only needed for a code that is not built in.\n" + chip_doc + sample_rate_doc)
                .c_str(),
            &qam_demodulator_cc::make, "format"_a = py::none(), samples_per_chip,
            "sample_rate"_a = 2e6)
        .def("status", &qam_demodulator_cc::status, status_doc);

    hier_block_class<transmitter_bc>(m, "transmitter_bc",
                                     "Turns bytes or PDUs into bursts of samples for a radio.")
        .init(("format: a chain_format for durations, or a qam_format.\n" + durations_doc +
               chip_doc + "pdus_only: leaves out the stream input.\n" + framing_doc +
               "packets: where QAM has little to send, it sends a packet. False keeps to link "
               "version 2, which has only bursts.")
                  .c_str(),
              &transmitter_bc::make, "format"_a, durations, samples_per_chip, "pdus_only"_a = false,
              "flush_timeout_s"_a = 0.5, "max_delay_s"_a = 2.0, "repair"_a = 0.0,
              "packets"_a = true)
        .def_static("_fitted", &transmitter_bc::make_fitted)
        .def("_sent",
             [](const transmitter_bc& self) {
                 const transmitter_bc::counts sent = self.sent();
                 return py::make_tuple(sent.blocks, sent.packets, sent.samples);
             })
        .def("set_format", &transmitter_bc::set_format, "format"_a,
             "Changes to another format from the next burst on, but not between QAM and durations.")
        .def("cut_stream", &transmitter_bc::cut_stream, cut_stream_doc);

    hier_block_class<receiver_cb>(
        m, "receiver_cb", "Turns samples from a radio into the bytes and PDUs that pass their CRC.")
        .init((heard_doc + chip_doc + "pdus_only: leaves out the stream output.\n" +
               sample_rate_doc + zero_fill_doc)
                  .c_str(),
              &receiver_cb::make, "format"_a = py::none(), durations, samples_per_chip,
              "pdus_only"_a = false, "sample_rate"_a = 2e6, "zero_fill"_a = false)
        .def("demodulator", &receiver_cb::demodulator,
             "The inner block, for its status. It is already connected.")
        .def("deframer", &receiver_cb::deframer,
             "The same inner block, for its counts and for a stream_saver.");
}

} // namespace

void bind_blocks(py::module_& m)
{
    bind_channel<binary_channel_bb>(m, "binary_channel_bb");
    bind_channel<binary_channel_bf>(m, "binary_channel_bf");
    bind_llr<llr_prior_bf>(m, "llr_prior_bf");
    bind_llr<llr_prior_ff>(m, "llr_prior_ff");
    bind_building_blocks(m);
    bind_chain_blocks(m);
    bind_modem(m);
}

} // namespace gr::shaping
