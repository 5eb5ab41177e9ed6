// SPDX-License-Identifier: GPL-3.0-or-later
// 5G transport blocks, on arrays and as PDU blocks.
#include "arguments.h"
#include "arrays.h"
#include "pickling.h"
#include "soft_array.h"

#include <gnuradio/shaping/nr_pdu_blocks.h>

#include <mutex>

namespace gr::shaping {
namespace {

using namespace py::literals;
using block_argument = shown_as<nr_transport_block::sptr>;

struct decoded {
    bit_array data;
    nr_result result;

    py::tuple parts() const
    {
        return py::make_tuple(data, result.success, result.missing, result.iterations,
                              result.other_block);
    }

    static decoded make(const bit_array& data, bool success, const std::vector<size_t>& missing,
                        int iterations, bool other_block)
    {
        return {data, {success, missing, iterations, other_block}};
    }
};

// Without the GIL, nothing else keeps two Python threads out of one decoder.
class locked_decoder
{
public:
    locked_decoder(const block_argument& block, const shown_as<int>& max_iterations)
        : d_decoder(block.get("block"), max_iterations.get("max_iterations"))
    {
    }

    const nr_transport_block::sptr& block() const { return d_decoder.block(); }

    decoded decode(const array_like& soft, const shown_as<int>& version)
    {
        const py::array array = as_real(soft, "llrs");
        require(array.ndim() == 1, "llrs must have one dimension, not ", array.ndim());
        const size_t length = array.size();
        const int rv = version.get("rv");
        block()->check_transmission(length, rv);
        const soft_array llrs(array, length, 1);
        bit_array data = bits_for({}, block()->size());
        uint8_t* const out = data.mutable_data();
        const nr_result result = without_gil([&] {
            const std::lock_guard lock(d_mutex);
            return d_decoder.decode(llrs.read(0, 1, d_converted), length, out, rv);
        });
        return {data, result};
    }

    void reset()
    {
        without_gil([&] {
            const std::lock_guard lock(d_mutex);
            d_decoder.reset();
        });
    }

private:
    std::vector<float> d_converted;
    std::mutex d_mutex;
    nr_decoder d_decoder;
};

bit_array encode(const nr_transport_block& block, const array_like& payload,
                 const shown_as<std::optional<size_t>>& bits, const shown_as<int>& version)
{
    const bit_array data = as_stream(as_bits(payload, "data"), "data");
    require(static_cast<size_t>(data.size()) == block.size(), "data has ", data.size(),
            " bits; the transport block takes ", block.size());
    const size_t length = bits.get("length").value_or(block.nominal_length());
    const int rv = version.get("rv");
    block.check_transmission(length, rv);
    bit_array sent = bits_for({}, length);
    uint8_t* const out = sent.mutable_data();
    without_gil([&] { block.encode(data.data(), out, length, rv); });
    return sent;
}

py::tuple parts_of(const nr_transport_block& block)
{
    return py::make_tuple(block.size(), block.rate(), block.bits_per_symbol(), block.layers(),
                          block.buffer_bits());
}

void bind_definition(py::module_& m)
{
    using block = nr_transport_block;
    py::class_<block, block::sptr>(
        m, "nr_transport_block",
        "The coding of a 5G transport block by TS 38.212, without scrambling. Immutable.")
        .def(py::init([](const shown_as<size_t>& size, const shown_as<double>& rate,
                         const shown_as<int>& bits_per_symbol, const shown_as<int>& layers,
                         const shown_as<size_t>& buffer_bits) {
                 return block::make(size.get("size"), rate.get("rate"),
                                    bits_per_symbol.get("bits_per_symbol"), layers.get("layers"),
                                    buffer_bits.get("buffer_bits"));
             }),
             "size"_a, "rate"_a, "bits_per_symbol"_a, "layers"_a = 1, "buffer_bits"_a = 0,
             "size is the payload in bits, without a CRC, and rate the target code rate. "
             "bits_per_symbol is 1, 2, 4, 6, 8 or 10, and layers 1 to 4. buffer_bits limits each "
             "code block's circular buffer (N_ref), unless it is 0.")
        .def(pickled<block>(&parts_of, &block::make))
        .def_property_readonly("size", &block::size, "Payload bits.")
        .def_property_readonly("rate", &block::rate, "The target code rate.")
        .def_property_readonly("bits_per_symbol", &block::bits_per_symbol, "Of the modulation.")
        .def_property_readonly("layers", &block::layers, "The number of layers.")
        .def_property_readonly("buffer_bits", &block::buffer_bits,
                               "The limit on each code block's circular buffer, or 0.")
        .def_property_readonly("base_graph", &block::base_graph, "1 or 2.")
        .def_property_readonly("lifting_size", &block::lifting_size, "Z, the circulants' size.")
        .def_property_readonly("code_blocks", &block::code_blocks, "The number of code blocks.")
        .def_property_readonly("nominal_length", &block::nominal_length,
                               "size / rate, rounded up to whole symbols on all layers.")
        .def("encode", &encode, "data"_a, "length"_a = py::none(), "rv"_a = 0,
             "One transmission of the `size` bits in data, in redundancy version rv (0 to 3). It "
             "has `length` bits, a multiple of bits_per_symbol times layers; None takes "
             "nominal_length.")
        .def("__repr__",
             [](const block& self) { return "nr_transport_block{}"_s.format(parts_of(self)); });
}

} // namespace

void bind_transport(py::module_& m)
{
    const auto max_iterations = "max_iterations"_a = bp_decoder::default_iterations;
    bind_definition(m);

    py::class_<decoded>(m, "nr_result", "What is known of a transport block after a transmission.")
        .def(pickled<decoded>(std::mem_fn(&decoded::parts), &decoded::make))
        .def_readonly("data", &decoded::data, "The payload bits; a best guess without success.")
        .def_property_readonly(
            "success", [](const decoded& self) { return self.result.success; },
            "Every code block is a codeword, and all CRCs hold.")
        .def_property_readonly(
            "missing", [](const decoded& self) { return self.result.missing; },
            "The code blocks that have not arrived, counted from 0.")
        .def_property_readonly(
            "iterations", [](const decoded& self) { return self.result.iterations; },
            "The sum over the code blocks that this call decoded.")
        .def_property_readonly(
            "other_block", [](const decoded& self) { return self.result.other_block; },
            "After a success, these soft bits hold another payload: reset() was not called.");

    py::class_<locked_decoder>(m, "nr_decoder",
                               "Decodes one 5G transport block from one or more transmissions.")
        .def(py::init<const block_argument&, const shown_as<int>&>(), "block"_a, max_iterations,
             "max_iterations limits each pass over a code block.")
        .def_property_readonly("block", &locked_decoder::block, "The definition that it decodes.")
        .def("decode", &locked_decoder::decode, "llrs"_a, "rv"_a = 0,
             "Adds a transmission of any length to those since reset(), and decodes the code "
             "blocks that are still missing. llrs are positive for 1, and all transmissions must "
             "have the same scale. NaN is no information, uint8 is centred on 128, and only 0 and "
             "1 are hard decisions.")
        .def("reset", &locked_decoder::reset,
             "Forgets all transmissions. Call it before each new transport block.");

    const char* const dropped = "Messages so far that could not be used, and were logged.";
    py::class_<nr_encoder_pdu, gr::block, gr::basic_block, nr_encoder_pdu::sptr>(
        m, "nr_encoder_pdu",
        "Encodes each PDU of packed bytes as a 5G transport block. Each transmission is a PDU of "
        "one bit per byte, with rv, transport_block and new_data in its metadata.")
        .def(py::init([](const block_argument& block, const shown_as<size_t>& length,
                         const shown_as<std::vector<int>>& rvs) {
                 return nr_encoder_pdu::make(block.get("block"), length.get("length"),
                                             rvs.get("rvs"));
             }),
             "block"_a, "length"_a = 0, "rvs"_a = std::vector<int>{0},
             "Sends the redundancy versions rvs of each payload, with `length` bits each; 0 takes "
             "block.nominal_length.")
        .def("pdus_dropped", &nr_encoder_pdu::pdus_dropped, dropped);

    py::class_<nr_decoder_pdu, gr::block, gr::basic_block, nr_decoder_pdu::sptr>(
        m, "nr_decoder_pdu",
        "Decodes PDUs of soft bits, and puts out each payload whose CRCs hold, once. It combines "
        "those with the same transport_block in their metadata.")
        .def(py::init([](const block_argument& block, const shown_as<int>& iterations) {
                 return nr_decoder_pdu::make(block.get("block"), iterations.get("max_iterations"));
             }),
             "block"_a, max_iterations, "max_iterations limits each pass over a code block.")
        .def("pdus_dropped", &nr_decoder_pdu::pdus_dropped, dropped);
}

} // namespace gr::shaping
