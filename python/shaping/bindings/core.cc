// SPDX-License-Identifier: GPL-3.0-or-later
// Matchers, channels and formats.
#include "arguments.h"
#include "arrays.h"
#include "pickling.h"

#include <gnuradio/shaping/chain_format.h>
#include <gnuradio/shaping/channel_model.h>

#include "common/random.h"
#include "matching/last_word.h"

namespace gr::shaping {
namespace {

using namespace py::literals;

bit_array match(const matcher& self, const py::object& input)
{
    const bit_array bits = as_stream(as_bits(input, "bits"), "bits");
    const size_t count = bits.size();
    return to_array(without_gil([&] {
        std::vector<uint8_t> symbols;
        const size_t used = self.match(bits.data(), count, symbols);
        match_last_word(self, {bits.data() + used, bits.data() + count}, symbols);
        return symbols;
    }));
}

bit_array dematch(const matcher& self, const py::object& input)
{
    const bit_array symbols = as_stream(as_bits(input, "symbols"), "symbols");
    const size_t count = symbols.size();
    require(count % self.block_length() == 0, "there are ", count,
            " symbols, which is no multiple of the block length, ", self.block_length());
    std::vector<uint8_t> bits;
    const size_t used = without_gil([&] { return self.dematch(symbols.data(), count, bits); });
    require(used == count, "the matcher never makes the block at symbol ", used);
    return to_array(bits);
}

// pybind11 only knows the public classes, and would present any matcher as the base class.
py::object by_kind(const matcher::sptr& any)
{
    if (const auto ghc = std::dynamic_pointer_cast<ghc_matcher>(any))
        return py::cast(ghc);
    return py::cast(std::dynamic_pointer_cast<ccdm_matcher>(any));
}

py::tuple matcher_parts(const matcher& self)
{
    return py::make_tuple(self.target_p_one(), self.block_length());
}

py::tuple channel_parts(const channel_model& self)
{
    const channel_model::recipe from = self.made_from();
    return py::make_tuple(from.kind, from.first, from.second, self.durations());
}

channel_model::sptr channel_from(const std::string& kind, double first, double second,
                                 const channel_model::duration_pair& durations)
{
    return channel_model::make({kind, first, second}, durations);
}

py::tuple format_parts(const chain_format& self)
{
    return py::make_tuple(self.code(), by_kind(self.matcher()), self.scheme(), self.blocks(),
                          self.ur_code(), self.version());
}

float_array transmit(const channel_model& self, const py::object& input, uint64_t seed)
{
    const bit_array symbols = as_bits(input, "symbols");
    float_array outputs(shape_of(symbols));
    float* const out = outputs.mutable_data();
    random_bits noise(seed);
    without_gil([&] { self.transmit(symbols.data(), symbols.size(), noise, out); });
    return outputs;
}

float_array llrs(const channel_model& self, const py::object& input)
{
    const float_array outputs = as_floats(input, "outputs");
    float_array result(shape_of(outputs));
    float* const out = result.mutable_data();
    without_gil([&] { self.llrs(outputs.data(), outputs.size(), out); });
    return result;
}

} // namespace

void bind_core(py::module_& m)
{
    py::class_<matcher, matcher::sptr>(
        m, "matcher", "Maps uniform bits to symbols with a chosen share of ones. Immutable.")
        .def_property_readonly("block_length", &matcher::block_length, "Symbols per block.")
        .def_property_readonly("target_p_one", &matcher::target_p_one, "What it was made for.")
        .def_property_readonly("p_one", &matcher::p_one, "The share of ones that it really sends.")
        .def_property_readonly("rate", &matcher::rate, "Mean input bits per symbol.")
        .def("match", &match, "bits"_a,
             "The symbols for a row of uniform bits. An open last word is completed with zeros.")
        .def("dematch", &dematch, "symbols"_a,
             "The bits of a row of whole blocks. A block that match never makes is a ValueError.")
        .def("__str__", [](const matcher& m) { return "P(1) = {:.4f}"_s.format(m.p_one()); });

    checked_class<ghc_matcher, matcher, ghc_matcher::sptr>(
        m, "ghc_matcher",
        "A prefix-free matcher for the target p_one, over blocks of 1 to 16 symbols, found by "
        "Geometric Huffman Coding.")
        .init(&ghc_matcher::make, "p_one"_a, "block_length"_a = 4)
        .def(pickled<ghc_matcher>(&matcher_parts, &ghc_matcher::make))
        .def_property_readonly("codebook", &ghc_matcher::codebook, "Input word to block.");

    checked_class<ccdm_matcher, matcher, ccdm_matcher::sptr>(
        m, "ccdm_matcher",
        "Maps words of one length to blocks with the share p_one of ones. In a chain_format, the "
        "block length is that of the code's data.")
        .init(&ccdm_matcher::make, "p_one"_a, "block_length"_a = 48600)
        .def(pickled<ccdm_matcher>(&matcher_parts, &ccdm_matcher::make))
        .def_property_readonly("ones", &ccdm_matcher::ones, "In every block.")
        .def_property_readonly("word_length", &ccdm_matcher::word_length, "Input bits per block.");

    m.def("ghc", &ghc, "pmf"_a, "The dyadic pmf that is closest to pmf in divergence.");

    checked_class<channel_model, channel_model::sptr>(
        m, "channel_model", "A memoryless channel with the inputs 0 and 1. Immutable.")
        .factory("binary_symmetric", "Flips each symbol with probability epsilon.",
                 &channel_model::binary_symmetric, "epsilon"_a,
                 "durations"_a = channel_model::duration_pair{1, 5})
        .factory("binary_asymmetric",
                 "Flips a 0 and a 1 with their own probabilities; Z channel: flip_zero = 0.",
                 &channel_model::binary_asymmetric, "flip_zero"_a, "flip_one"_a,
                 "durations"_a = channel_model::duration_pair{1, 1})
        .factory("on_off",
                 "On-off keying in Gaussian noise of variance 1. The level gives the mean power "
                 "snr_db to symbols with the share p_one of ones.",
                 &channel_model::on_off, "snr_db"_a, "p_one"_a = 0.5,
                 "durations"_a = channel_model::duration_pair{1, 1})
        .factory("bpsk", "BPSK in real Gaussian noise of variance 1, at that Es/N0.",
                 &channel_model::bpsk, "esn0_db"_a,
                 "durations"_a = channel_model::duration_pair{1, 1})
        .def(pickled<channel_model>(&channel_parts, &channel_from))
        .def("for_ones", &channel_model::for_ones, "p_one"_a,
             "The same channel for that share of ones; only a power limit makes a difference.")
        .def_property_readonly("durations", &channel_model::durations, "Of a 0 and of a 1.")
        .def_property_readonly("capacity", &channel_model::capacity, "Bits per unit of duration.")
        .def_property_readonly("p_one", &channel_model::p_one, "The P(1) that achieves capacity.")
        .def("transmit", &transmit, "symbols"_a, "seed"_a = 0,
             "What arrives, as floats. One seed always gives the same noise.")
        .def("llrs", &llrs, "outputs"_a, "ln P(y | 1) / P(y | 0) for each output y.");

    checked_class<chain_format, chain_format::sptr>(
        m, "chain_format",
        "What a framer and a deframer agree on. Immutable. code and matcher default to the "
        "paper's. scheme is 'bootstrap', 'sparse-dense' or 'uniform'. blocks counts the ur-block, "
        "whose code is derived unless it is given. version is what is sent; receivers read 1 and "
        "2.")
        .init(&chain_format::make, "code"_a = py::none(), "matcher"_a = py::none(),
              "scheme"_a = "bootstrap", "blocks"_a = 32, "ur_code"_a = py::none(), "version"_a = 2)
        .def(pickled<chain_format>(&format_parts, &chain_format::make))
        .def_property_readonly("code", &chain_format::code)
        .def_property_readonly("ur_code", &chain_format::ur_code)
        .def_property_readonly("matcher",
                               [](const chain_format& format) { return by_kind(format.matcher()); })
        .def_property_readonly("scheme", &chain_format::scheme)
        .def_property_readonly("blocks", &chain_format::blocks)
        .def_property_readonly("version", &chain_format::version)
        .def_property_readonly("chain_bytes", &chain_format::chain_bytes,
                               "Payload of a full chain.")
        .def_property_readonly("chain_symbols", &chain_format::chain_symbols,
                               "Symbols of a full chain.")
        .def_property_readonly("p_one", &chain_format::p_one, "Their mean share of ones.")
        .def("__str__", [](const chain_format& format) {
            return from_path(format.scheme() + ", " + format.code()->name());
        });
}

} // namespace gr::shaping
