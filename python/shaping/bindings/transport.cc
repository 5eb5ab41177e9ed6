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
    locked_decoder(const nr_transport_block::sptr& block, int max_iterations)
        : d_decoder(block, max_iterations)
    {
    }

    static std::unique_ptr<locked_decoder> make(const nr_transport_block::sptr& block,
                                                int max_iterations)
    {
        return std::make_unique<locked_decoder>(block, max_iterations);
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

constexpr auto definition_doc =
    R"(The coding of a 5G transport block by 3GPP TS 38.212, and its encoder. It is immutable.

It covers the CRCs, segmentation, LDPC encoding, rate matching, bit interleaving and
concatenation, but not scrambling.)";

constexpr auto make_definition_doc =
    R"(Args:
    size: The number of payload bits, without a CRC.
    rate: The target code rate, between 0 and 1. With size, it chooses the base graph.
    bits_per_symbol: The bits per symbol of the modulation: 1, 2, 4, 6, 8 or 10.
    layers: The number of layers that the transport block is mapped to, from 1 to 4.
    buffer_bits: The limit on each code block's circular buffer (N_ref), or 0 for none.

Raises:
    ValueError: The standard has no such transport block.)";

constexpr auto encode_doc =
    R"(Returns the bits of one transmission.

Args:
    data: The payload, as a one-dimensional array of `size` zeros and ones.
    length: The number of bits to send, which must be a multiple of bits_per_symbol
        times layers. None takes nominal_length.
    rv: The redundancy version, from 0 to 3.)";

constexpr auto make_decoder_doc =
    R"(Args:
    block: The definition of the transport block.
    max_iterations: The limit on the iterations of each pass over a code block.)";

constexpr auto decode_doc =
    R"(Adds a transmission to those since reset(), and decodes the missing code blocks.

Args:
    llrs: The soft bits of the transmission, positive for 1. Transmissions may differ in
        length, but must have the same scale. NaN means no information, an array of
        uint8 is centred on 128, and one of only 0 and 1 is taken as hard decisions.
    rv: The redundancy version, from 0 to 3.

Returns:
    An nr_result. A failure raises nothing, so check `success`.)";

constexpr auto encoder_pdu_doc =
    R"(A GNU Radio block that encodes each PDU of packed bytes as a 5G transport block.

Each transmission comes out as a PDU with one bit per byte, and with 'rv',
'transport_block' and 'new_data' in its metadata.)";

constexpr auto make_encoder_pdu_doc =
    R"(Args:
    block: The definition of the transport block, whose size must be whole bytes.
    length: The number of bits in each transmission. 0 takes block.nominal_length.
    rvs: The redundancy versions that are sent of each payload, in this order.)";

constexpr auto decoder_pdu_doc =
    R"(A GNU Radio block that decodes PDUs of soft bits into 5G transport blocks.

It combines PDUs that have the same 'transport_block' in their metadata. Each payload
whose CRCs hold comes out once.)";

void bind_definition(py::module_& m)
{
    using block = nr_transport_block;
    checked_class<block, block::sptr>(m, "nr_transport_block", definition_doc)
        .init(make_definition_doc, &block::make, "size"_a, "rate"_a, "bits_per_symbol"_a,
              "layers"_a = 1, "buffer_bits"_a = 0)
        .def(pickled<block>(&parts_of, &block::make))
        .def_property_readonly("size", &block::size, "The number of payload bits.")
        .def_property_readonly("rate", &block::rate, "The target code rate.")
        .def_property_readonly("bits_per_symbol", &block::bits_per_symbol,
                               "The number of bits per symbol of the modulation.")
        .def_property_readonly("layers", &block::layers, "The number of layers.")
        .def_property_readonly("buffer_bits", &block::buffer_bits,
                               "The limit on each code block's circular buffer in bits, or 0.")
        .def_property_readonly("base_graph", &block::base_graph, "The LDPC base graph, 1 or 2.")
        .def_property_readonly("lifting_size", &block::lifting_size,
                               "The lifting size Z, which is the size of the circulants.")
        .def_property_readonly("code_blocks", &block::code_blocks, "The number of code blocks.")
        .def_property_readonly("nominal_length", &block::nominal_length,
                               "The usual length of a transmission: size / rate, rounded up to "
                               "whole symbols on all layers.")
        .def("encode", &encode, "data"_a, "length"_a = py::none(), "rv"_a = 0, encode_doc)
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
        .def_readonly("data", &decoded::data,
                      "The payload bits. Without success, they are a best guess.")
        .def_property_readonly(
            "success", [](const decoded& self) { return self.result.success; },
            "Whether every code block is a codeword and all CRCs hold.")
        .def_property_readonly(
            "missing", [](const decoded& self) { return self.result.missing; },
            "The code blocks that have not been decoded yet, counted from 0.")
        .def_property_readonly(
            "iterations", [](const decoded& self) { return self.result.iterations; },
            "The total number of iterations on the code blocks that this call decoded.")
        .def_property_readonly(
            "other_block", [](const decoded& self) { return self.result.other_block; },
            "Whether these soft bits hold another payload than the one decoded since reset().");

    checked_class<locked_decoder>(m, "nr_decoder",
                                  "Decodes one 5G transport block from one or more transmissions.")
        .init(make_decoder_doc, &locked_decoder::make, "block"_a, max_iterations)
        .def_property_readonly("block", &locked_decoder::block,
                               "The definition of the transport block.")
        .def("decode", &locked_decoder::decode, "llrs"_a, "rv"_a = 0, decode_doc)
        .def("reset", &locked_decoder::reset,
             "Forgets all transmissions. Call it before each new transport block.");

    const char* const dropped = "Returns how many messages could not be used, and were logged.";
    checked_class<nr_encoder_pdu, gr::block, gr::basic_block, nr_encoder_pdu::sptr>(
        m, "nr_encoder_pdu", encoder_pdu_doc)
        .init(make_encoder_pdu_doc, &nr_encoder_pdu::make, "block"_a, "length"_a = 0,
              "rvs"_a = std::vector<int>{0})
        .def("pdus_dropped", &nr_encoder_pdu::pdus_dropped, dropped);

    checked_class<nr_decoder_pdu, gr::block, gr::basic_block, nr_decoder_pdu::sptr>(
        m, "nr_decoder_pdu", decoder_pdu_doc)
        .init(make_decoder_doc, &nr_decoder_pdu::make, "block"_a, max_iterations)
        .def("pdus_dropped", &nr_decoder_pdu::pdus_dropped, dropped);
}

} // namespace gr::shaping
