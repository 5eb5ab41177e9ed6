// SPDX-License-Identifier: GPL-3.0-or-later
// Codes, matchers, channels and formats.
#include "bindings.h"

#include <gnuradio/shaping/bp_decoder.h>
#include <gnuradio/shaping/chain_format.h>
#include <gnuradio/shaping/channel_model.h>

namespace gr::shaping {

using namespace py::literals;

void bind_core(py::module_& m)
{
    py::class_<ldpc_code, ldpc_code::sptr>(m, "ldpc_code", "A systematic LDPC code. Immutable.")
        .def(py::init(&ldpc_code::make), "name"_a, "A built-in code, such as 'dvbs2-3/4'.")
        .def_static("names", &ldpc_code::names, "The names of the built-in codes.")
        .def_property_readonly("name", &ldpc_code::name)
        .def_property_readonly("n", &ldpc_code::n, "Bits that are sent per codeword.")
        .def_property_readonly("k", &ldpc_code::k, "Data bits per codeword.")
        .def("__str__", &ldpc_code::name) // GRC shows this on the canvas
        .def("__repr__", [](const ldpc_code& code) {
            return "<ldpc_code {}, n={}, k={}>"_s.format(code.name(), code.n(), code.k());
        });

    py::class_<matcher, matcher::sptr>(
        m, "matcher", "Maps uniform bits to symbols with a chosen share of ones. Immutable.")
        .def_property_readonly("block_length", &matcher::block_length, "Symbols per block.")
        .def_property_readonly("p_one", &matcher::p_one, "The share of ones that it really sends.")
        .def_property_readonly("rate", &matcher::rate, "Mean input bits per symbol.")
        .def("__str__", [](const matcher& m) { return "P(1) = {:.4f}"_s.format(m.p_one()); });

    py::class_<ghc_matcher, matcher, ghc_matcher::sptr>(
        m, "ghc_matcher", "A prefix-free matcher found by Geometric Huffman Coding.")
        .def(py::init(&ghc_matcher::make), "p_one"_a, "block_length"_a = 4,
             "For the target P(1), over blocks of 1 to 16 symbols.")
        .def_property_readonly("codebook", &ghc_matcher::codebook, "Input word to block.");

    m.def("ghc", &ghc, "pmf"_a, "The dyadic pmf that is closest to pmf in divergence.");

    py::class_<channel_model, channel_model::sptr>(
        m, "channel_model", "A memoryless channel with the inputs 0 and 1. Immutable.")
        .def_static("binary_symmetric", &channel_model::binary_symmetric, "epsilon"_a,
                    "durations"_a = channel_model::duration_pair{1, 5},
                    "Flips each symbol with probability epsilon.")
        .def_property_readonly("durations", &channel_model::durations, "Of a 0 and of a 1.")
        .def_property_readonly("capacity", &channel_model::capacity, "Bits per unit of duration.")
        .def_property_readonly("p_one", &channel_model::p_one, "The P(1) that achieves capacity.");

    py::class_<chain_format, chain_format::sptr>(
        m, "chain_format", "What a framer and a deframer agree on. Immutable.")
        .def(py::init(&chain_format::make), "code"_a = py::none(), "matcher"_a = py::none(),
             "scheme"_a = "bootstrap", "blocks"_a = 32, "ur_code"_a = py::none(),
             "code and matcher default to the paper's. scheme is 'bootstrap', 'sparse-dense' or "
             "'uniform'. blocks counts the ur-block, "
             "whose code is derived unless it is given.")
        .def_property_readonly("code", &chain_format::code)
        .def_property_readonly("ur_code", &chain_format::ur_code)
        .def_property_readonly("matcher", &chain_format::matcher)
        .def_property_readonly("scheme", &chain_format::scheme)
        .def_property_readonly("blocks", &chain_format::blocks)
        .def_property_readonly("chain_bytes", &chain_format::chain_bytes,
                               "Payload of a full chain.")
        .def_property_readonly("chain_symbols", &chain_format::chain_symbols,
                               "Symbols of a full chain.")
        .def("__str__", [](const chain_format& format) {
            return format.scheme() + ", " + format.code()->name();
        });

    m.def("simd_target", &simd_target, "The instruction set that the decoder uses on this CPU.");
}

} // namespace gr::shaping
