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

constexpr auto channel_doc =
    R"(A memoryless channel with the inputs 0 and 1, each of which has a duration.

Make one with binary_symmetric(), binary_asymmetric(), on_off() or bpsk(). It is
immutable.)";

constexpr auto symmetric_doc =
    R"(Returns a binary symmetric channel.

Args:
    epsilon: The probability that a symbol is flipped, from 0 to 0.5.
    durations: The durations of a 0 and of a 1, in any unit of time.)";

constexpr auto asymmetric_doc =
    R"(Returns a channel that flips a 0 and a 1 with different probabilities.

Args:
    flip_zero: The probability that a 0 arrives as 1. It is 0 for the Z channel.
    flip_one: The probability that a 1 arrives as 0. The sum of both must be below 1.
    durations: The durations of a 0 and of a 1, in any unit of time.)";

constexpr auto on_off_doc =
    R"(Returns a channel with on-off keying in real Gaussian noise of variance 1.

The mean power is limited, so the rarer the ones are, the stronger each is sent.

Args:
    snr_db: The mean square of the symbols, in dB from -40 to 100.
    p_one: The share of ones that will be sent, which sets their level.
    durations: The durations of a 0 and of a 1, in any unit of time.)";

constexpr auto bpsk_doc =
    R"(Returns a channel with BPSK in real Gaussian noise of variance 1.

Args:
    esn0_db: Es/N0, in dB from -100 to 100.
    durations: The durations of a 0 and of a 1, in any unit of time.)";

constexpr auto for_ones_doc =
    R"(Returns the same channel for symbols with the share `p_one` of ones.

Only on_off() channels change, because their level depends on that share.)";

constexpr auto transmit_doc =
    R"(Sends symbols through the channel.

Args:
    symbols: Zeros and ones, in an array of any shape.
    seed: The seed of the noise. The same seed always gives the same noise.

Returns:
    The channel outputs, as floats in an array of the same shape.)";

constexpr auto llrs_doc =
    R"(Returns the soft bit ln(P(y | 1) / P(y | 0)) for each channel output y in `outputs`.

The result has the same shape as `outputs`, and includes no prior.)";

constexpr auto format_doc =
    R"(The scheme, code and matcher on which the two ends of a link agree. It is immutable.

A sender cuts its bytes into chains. A chain is a sync marker and a row of blocks, each
of which is one codeword with a CRC. The first block is called the ur-block.)";

constexpr auto make_format_doc =
    R"(Args:
    code: The code that protects the blocks. None takes the paper's, 'dvbs2-3/4'.
    matcher: A ghc_matcher or a ccdm_matcher, which shapes the data bits. None takes the
        paper's. The uniform scheme ignores it.
    scheme: 'bootstrap' carries each block's check bits as data in the block before it.
        'sparse-dense' sends them unshaped after the data. 'uniform' does not shape at
        all.
    blocks: The number of blocks in a full chain, including the ur-block, from 1 to
        4096. Only the sender uses it.
    ur_code: The code that protects the ur-block. None derives it from code and matcher.
    version: The version of the chain format and the waveform to send, 1 or 2. Receivers
        read both.

Raises:
    ValueError: A block cannot hold what the scheme puts into it.)";

} // namespace

void bind_core(py::module_& m)
{
    const auto equal_durations = "durations"_a = channel_model::duration_pair{1, 1};
    checked_class<channel_model, channel_model::sptr>(m, "channel_model", channel_doc)
        .factory("binary_symmetric", symmetric_doc, &channel_model::binary_symmetric, "epsilon"_a,
                 "durations"_a = channel_model::duration_pair{1, 5})
        .factory("binary_asymmetric", asymmetric_doc, &channel_model::binary_asymmetric,
                 "flip_zero"_a, "flip_one"_a, equal_durations)
        .factory("on_off", on_off_doc, &channel_model::on_off, "snr_db"_a, "p_one"_a = 0.5,
                 equal_durations)
        .factory("bpsk", bpsk_doc, &channel_model::bpsk, "esn0_db"_a, equal_durations)
        .def(pickled<channel_model>(&channel_parts, &channel_from))
        .def("for_ones", &channel_model::for_ones, "p_one"_a, for_ones_doc)
        .def_property_readonly("durations", &channel_model::durations,
                               "The durations of a 0 and of a 1.")
        .def_property_readonly("capacity", &channel_model::capacity,
                               "The capacity, in bits per unit of duration.")
        .def_property_readonly("p_one", &channel_model::p_one,
                               "The share of ones that achieves the capacity.")
        .def("transmit", &transmit, "symbols"_a, "seed"_a = 0, transmit_doc)
        .def("llrs", &llrs, "outputs"_a, llrs_doc);

    checked_class<chain_format, chain_format::sptr>(m, "chain_format", format_doc)
        .init(make_format_doc, &chain_format::make, "code"_a = py::none(), "matcher"_a = py::none(),
              "scheme"_a = "bootstrap", "blocks"_a = 32, "ur_code"_a = py::none(), "version"_a = 2)
        .def(pickled<chain_format>(&format_parts, &chain_format::make))
        .def_property_readonly("code", &chain_format::code,
                               "The code of the blocks after the ur-block.")
        .def_property_readonly("ur_code", &chain_format::ur_code, "The code of the ur-block.")
        .def_property_readonly(
            "matcher", [](const chain_format& format) { return by_kind(format.matcher()); },
            "The matcher that shapes the data bits of a binary format.")
        .def_property_readonly("scheme", &chain_format::scheme, "The name of the scheme.")
        .def_property_readonly("blocks", &chain_format::blocks,
                               "The number of blocks in a full chain, including the ur-block.")
        .def_property_readonly("version", &chain_format::version,
                               "The version of the chain format and the waveform that is sent.")
        .def_property_readonly("chain_bytes", &chain_format::chain_bytes,
                               "The payload of a full chain, in bytes.")
        .def_property_readonly("chain_symbols", &chain_format::chain_symbols,
                               "The length of a full chain, in symbols.")
        .def_property_readonly("p_one", &chain_format::p_one,
                               "The mean share of ones in a full chain.")
        .def_property_readonly(
            "settings", &settings_of,
            "The keyword arguments of transfer.link_settings that give this format.")
        .def("__str__", [](const chain_format& format) {
            return from_path(format.scheme() + ", " + format.code()->name());
        });
}

} // namespace gr::shaping
