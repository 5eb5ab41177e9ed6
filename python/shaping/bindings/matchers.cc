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

constexpr auto matcher_doc =
    R"(A distribution matcher, which turns uniform bits into symbols with a chosen pmf, and
back.

It maps each word of input bits to a matcher block, which is a fixed number of symbols.
It is immutable. Make a ghc_matcher, a ccdm_matcher or a symbol_matcher.)";

constexpr auto match_doc =
    R"(Returns the symbols for `bits`, a one-dimensional array of uniform zeros and ones.

If the bits end inside a word, that word is completed with zeros.)";

constexpr auto dematch_doc =
    R"(Returns the bits for `symbols`, a one-dimensional array of whole matcher blocks.

A matcher block that match() never makes raises a ValueError.)";

constexpr auto make_ghc_doc =
    R"(Args:
    p_one: The share of ones to aim at, usually that of a channel_model.
    block_length: The number of symbols in a matcher block, from 1 to 16. Longer blocks
        come closer to p_one.)";

constexpr auto ccdm_doc =
    R"(A binary constant-composition matcher (CCDM).

All its input words have the same length, and all its blocks have the same number of
ones.)";

constexpr auto make_ccdm_doc =
    R"(Args:
    p_one: The share of ones to aim at.
    block_length: The number of symbols in a matcher block, up to 2^21. A chain_format
        replaces it with the number of data bits in its code.)";

constexpr auto symbol_matcher_doc =
    R"(A matcher for an alphabet of 2 to 32 symbols, which are numbered from 0.

Make one with ghc(), ccdm() or ess(). A chain_format cannot use this matcher.)";

constexpr auto symbol_ghc_doc =
    R"(Returns a prefix-free matcher, found by geometric Huffman coding.

Args:
    pmf: The probability of each symbol. This matcher takes up to 256 symbols.
    block_length: The number of symbols in a matcher block. There may be up to 65536
        different blocks.)";

constexpr auto symbol_ccdm_doc =
    R"(Returns a matcher whose blocks all have the composition that is nearest to a pmf.

Args:
    pmf: The probability of each symbol.
    block_length: The number of symbols in a matcher block, up to 2^18.)";

constexpr auto ess_doc =
    R"(Returns a matcher that uses enumerative sphere shaping.

Args:
    amplitudes: The number of different amplitudes. Symbol i stands for 2 i + 1.
    block_length: The number of symbols in a matcher block. It can be up to 1024, as
        long as the table stays within 64 MiB.
    max_energy: The largest sum of the squared amplitudes in a matcher block.)";

constexpr auto dyadic_doc =
    R"(Approximates `pmf`, a list of probabilities, by powers of 1/2.

It uses geometric Huffman coding, and returns the dyadic pmf with the least divergence.)";

} // namespace

void bind_matchers(py::module_& m)
{
    py::class_<matcher, matcher::sptr>(m, "matcher", matcher_doc)
        .def_property_readonly("block_length", &matcher::block_length,
                               "The number of symbols in a matcher block.")
        .def_property_readonly("target_p_one", &matcher::target_p_one,
                               "The share of ones that the matcher was asked for.")
        .def_property_readonly("p_one", &matcher::p_one,
                               "The share of ones that the matcher really sends.")
        .def_property_readonly("pmf", &matcher::pmf,
                               "The share of each symbol that the matcher really sends.")
        .def_property_readonly("rate", &matcher::rate, "The mean number of input bits per symbol.")
        .def("match", &match, "bits"_a, match_doc)
        .def("dematch", &dematch, "symbols"_a, dematch_doc)
        .def("__str__", [](const matcher& m) { return "P(1) = {:.4f}"_s.format(m.p_one()); });

    checked_class<ghc_matcher, matcher, ghc_matcher::sptr>(
        m, "ghc_matcher",
        "A binary matcher with a prefix-free code, found by geometric Huffman coding (GHC).")
        .init(make_ghc_doc, &ghc_matcher::make, "p_one"_a, "block_length"_a = 4)
        .def(pickled<ghc_matcher>(&matcher_parts, &ghc_matcher::make))
        .def_property_readonly(
            "codebook", &ghc_matcher::codebook,
            "The matcher block for each input word, both as strings of 0 and 1.");

    checked_class<ccdm_matcher, matcher, ccdm_matcher::sptr>(m, "ccdm_matcher", ccdm_doc)
        .init(make_ccdm_doc, &ccdm_matcher::make, "p_one"_a, "block_length"_a = 48600)
        .def(pickled<ccdm_matcher>(&matcher_parts, &ccdm_matcher::make))
        .def_property_readonly("ones", &ccdm_matcher::ones,
                               "The number of ones in every matcher block.")
        .def_property_readonly("word_length", &ccdm_matcher::word_length,
                               "The number of input bits per matcher block.");

    checked_class<symbol_matcher, matcher, symbol_matcher::sptr>(m, "symbol_matcher",
                                                                 symbol_matcher_doc)
        .factory("ghc", symbol_ghc_doc, &symbol_matcher::ghc, "pmf"_a, "block_length"_a)
        .factory("ccdm", symbol_ccdm_doc, &symbol_matcher::ccdm, "pmf"_a, "block_length"_a)
        .factory("ess", ess_doc, &symbol_matcher::ess, "amplitudes"_a, "block_length"_a,
                 "max_energy"_a)
        .def(pickled<symbol_matcher>(&recipe_parts, &from_recipe))
        .def_property_readonly("word_length", &symbol_matcher::word_length,
                               "The number of input bits per matcher block, or 0 for GHC.")
        .def("_recipe", &recipe_parts)
        .def("__str__", [](const symbol_matcher& self) {
            return "{}, {:.4f} bits a symbol"_s.format(self.made_from().kind, self.rate());
        });

    m.def("ghc", &ghc, "pmf"_a, dyadic_doc);
}

} // namespace gr::shaping
