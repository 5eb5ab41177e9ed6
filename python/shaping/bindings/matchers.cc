// SPDX-License-Identifier: GPL-3.0-or-later
#include "arguments.h"
#include "arrays.h"
#include "pickling.h"

#include "matching/last_word.h"

namespace gr::shaping {
namespace {

using namespace py::literals;

bit_array match(const matcher& self, const array_like& input)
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

bit_array dematch(const matcher& self, const array_like& input)
{
    const bit_array symbols = as_stream(as_symbols(input, "symbols", self.pmf().size()), "symbols");
    const size_t count = symbols.size();
    require(count % self.block_length() == 0, "there are ", count,
            " symbols, which is no multiple of the block length, ", self.block_length());
    std::vector<uint8_t> bits;
    const size_t used = without_gil([&] { return self.dematch(symbols.data(), count, bits); });
    require(used == count, "the matcher never makes the block at symbol ", used);
    return to_array(bits);
}

py::tuple matcher_parts(const matcher& self)
{
    return py::make_tuple(self.target_p_one(), self.block_length());
}

py::tuple recipe_parts(const symbol_matcher& self)
{
    const symbol_matcher::recipe& from = self.made_from();
    return py::make_tuple(from.kind, from.pmf, from.block_length, from.max_energy);
}

symbol_matcher::sptr from_recipe(const std::string& kind, const std::vector<double>& pmf,
                                 int block_length, int max_energy)
{
    return symbol_matcher::make({kind, pmf, block_length, max_energy});
}

} // namespace

void bind_matchers(py::module_& m)
{
    py::class_<matcher, matcher::sptr>(m, "matcher",
                                       "Maps uniform bits to symbols with a chosen pmf. Immutable.")
        .def_property_readonly("block_length", &matcher::block_length, "Symbols per block.")
        .def_property_readonly("target_p_one", &matcher::target_p_one, "What it was made for.")
        .def_property_readonly("p_one", &matcher::p_one, "The share of ones that it really sends.")
        .def_property_readonly("pmf", &matcher::pmf,
                               "The share of each symbol that it really sends.")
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

    checked_class<symbol_matcher, matcher, symbol_matcher::sptr>(
        m, "symbol_matcher", "A matcher for 2 to 32 symbols, which count from 0.")
        .factory("ghc", "Prefix-free, with a word for each of up to 65536 blocks.",
                 &symbol_matcher::ghc, "pmf"_a, "block_length"_a)
        .factory("ccdm", "Every block has the composition that is nearest to pmf.",
                 &symbol_matcher::ccdm, "pmf"_a, "block_length"_a)
        .factory("ess",
                 "Enumerative sphere shaping. Symbol i stands for the amplitude 2 i + 1, and "
                 "their squares add up to at most max_energy in a block.",
                 &symbol_matcher::ess, "amplitudes"_a, "block_length"_a, "max_energy"_a)
        .def(pickled<symbol_matcher>(&recipe_parts, &from_recipe))
        .def_property_readonly("word_length", &symbol_matcher::word_length,
                               "Input bits per block; 0 for ghc.")
        .def("_recipe", &recipe_parts)
        .def("__str__", [](const symbol_matcher& self) {
            return "{}, {:.4f} bits a symbol"_s.format(self.made_from().kind, self.rate());
        });

    m.def("ghc", &ghc, "pmf"_a, "The dyadic pmf that is closest to pmf in divergence.");
}

} // namespace gr::shaping
