// SPDX-License-Identifier: GPL-3.0-or-later
// Channels and formats.
#include "arguments.h"
#include "arrays.h"
#include "pickling.h"

#include <gnuradio/shaping/chain_format.h>
#include <gnuradio/shaping/channel_model.h>

#include "common/random.h"
#include "link/link_text.h"

namespace gr::shaping {
namespace {

using namespace py::literals;

// pybind11 only knows the public classes, and would present any matcher as the base class.
shown_as<matcher::sptr> by_kind(const matcher::sptr& any)
{
    if (const auto ghc = std::dynamic_pointer_cast<ghc_matcher>(any))
        return py::cast(ghc);
    return py::cast(std::dynamic_pointer_cast<ccdm_matcher>(any));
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

py::dict settings_of(const chain_format& self)
{
    py::dict out;
    for (const auto& [name, value] : link_settings(self)) {
        const auto* const text = std::get_if<std::string>(&value);
        out[name.c_str()] = text != nullptr ? py::object(from_path(*text)) : py::cast(value);
    }
    return out;
}

float_array transmit(const channel_model& self, const array_like& input, uint64_t seed)
{
    const bit_array symbols = as_bits(input, "symbols");
    float_array outputs(shape_of(symbols));
    float* const out = outputs.mutable_data();
    random_bits noise(seed);
    without_gil([&] { self.transmit(symbols.data(), symbols.size(), noise, out); });
    return outputs;
}

float_array llrs(const channel_model& self, const array_like& input)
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
        .def_property_readonly("settings", &settings_of,
                               "A dict of the command's flags that give this format, by their "
                               "names in JSON.")
        .def("__str__", [](const chain_format& format) {
            return from_path(format.scheme() + ", " + format.code()->name());
        });
}

} // namespace gr::shaping
