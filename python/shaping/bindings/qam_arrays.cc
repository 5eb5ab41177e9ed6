// SPDX-License-Identifier: GPL-3.0-or-later
// The members of qam_format that work on arrays of frames.
#include "qam_arrays.h"

#include "arguments.h"
#include "arrays.h"
#include "pickling.h"

#include <pybind11/complex.h>

#include "common/sample.h"

namespace gr::shaping {
namespace {

using namespace py::literals;

using symbol_array = py::array_t<sample, py::array::c_style | py::array::forcecast>;

struct decoded_qam {
    bit_array data;
    one_or_array<bool> success;
    one_or_array<int> iterations;

    py::tuple parts() const { return py::make_tuple(data, success, iterations); }

    static decoded_qam make(const bit_array& data, const py::object& success,
                            const py::object& iterations)
    {
        return {data, success, iterations};
    }
};

std::string shape_text(const py::array& array) { return py::str(array.attr("shape")); }

// The axes of an array before its last, along which the frames lie.
class frame_axes
{
public:
    frame_axes(const py::array& array, const char* name, size_t length, const char* length_name)
        : d_shape(shape_of(array)), d_count(array.size() / length)
    {
        require(!d_shape.empty() && d_shape.back() == static_cast<py::ssize_t>(length), name,
                " has the shape ", shape_text(array), "; its last axis must be one frame of ",
                length_name, " = ", length, " values");
        d_shape.pop_back();
    }

    size_t count() const { return d_count; }

    // An array with `length` items for each frame.
    template <class Item>
    py::array_t<Item> rows(size_t length) const
    {
        shape whole = d_shape;
        whole.push_back(static_cast<py::ssize_t>(length));
        return py::array_t<Item>(whole);
    }

    // A plain value for a single frame.
    template <class Item>
    py::object each(const std::vector<decode_result>& results, Item decode_result::*field) const
    {
        py::array_t<Item> values(d_shape);
        std::transform(results.begin(), results.end(), values.mutable_data(), std::mem_fn(field));
        return d_shape.empty() ? values.attr("item")() : values;
    }

private:
    shape d_shape;
    size_t d_count;
};

symbol_array as_complex(const py::object& input)
{
    const py::array array = py::module_::import("numpy").attr("asarray")(input);
    require(array.dtype().kind() == 'c', "symbols must be complex numbers, not ",
            py::str(array.dtype()).cast<std::string>());
    return array;
}

// One for all symbols, one for each frame, or one for each symbol.
std::vector<float> variances_for(const symbol_array& symbols, const py::object& input)
{
    float_array values = as_floats(input, "noise_variance");
    shape wanted = shape_of(symbols);
    const shape given = shape_of(values);
    const auto fits = [](py::ssize_t size, py::ssize_t full) { return size == 1 || size == full; };
    require(given.size() <= wanted.size() &&
                std::equal(given.rbegin(), given.rend(), wanted.rbegin(), fits),
            "noise_variance has the shape ", shape_text(values),
            ", which does not broadcast to that of the symbols, ", shape_text(symbols),
            "; for one value per frame, its last axis must have the length 1");
    if (values.size() != 1) {
        wanted.back() = given.back();
        values = py::module_::import("numpy").attr("broadcast_to")(values, wanted);
    }
    return {values.data(), values.data() + values.size()};
}

struct received_frames {
    received_frames(const qam_format& format, const py::object& input, const py::object& noise)
        : symbols(as_complex(input)),
          axes(symbols, "symbols", format.frame_symbols(), "frame_symbols"),
          variances(variances_for(symbols, noise))
    {
    }

    symbol_array symbols;
    frame_axes axes;
    std::vector<float> variances;
};

// Calls a member that makes `length` items of each frame of bits.
template <class Item>
py::array_t<Item> from_bits(const qam_format& self, const py::object& input, size_t length,
                            void (qam_format::*member)(const uint8_t*, size_t, Item*) const)
{
    const bit_array bits = as_bits(input, "bits");
    const frame_axes axes(bits, "bits", self.frame_bits(), "frame_bits");
    py::array_t<Item> result = axes.rows<Item>(length);
    Item* const out = result.mutable_data();
    without_gil([&] { (self.*member)(bits.data(), axes.count(), out); });
    return result;
}

py::array_t<sample> encode(const qam_format& self, const array_like& bits)
{
    return from_bits(self, bits, self.frame_symbols(), &qam_format::encode);
}

py::array_t<uint8_t> data_bits(const qam_format& self, const array_like& bits)
{
    return from_bits(self, bits, self.code()->k(), &qam_format::data_bits);
}

py::array_t<float> soft_bits(const qam_format& self, const array_like& symbols,
                             const array_like& noise_variance)
{
    const received_frames got(self, symbols, noise_variance);
    py::array_t<float> llrs = got.axes.rows<float>(self.code()->n());
    float* const out = llrs.mutable_data();
    without_gil([&] { self.soft_bits(got.symbols.data(), got.axes.count(), got.variances, out); });
    return llrs;
}

decoded_qam decode(const qam_format& self, const array_like& symbols,
                   const array_like& noise_variance, const shown_as<int>& max_iterations)
{
    const int limit = max_iterations.get("max_iterations");
    const received_frames got(self, symbols, noise_variance);
    bit_array bits = got.axes.rows<uint8_t>(self.frame_bits());
    uint8_t* const out = bits.mutable_data();
    const std::vector<decode_result> results = without_gil([&] {
        return self.decode(got.symbols.data(), got.axes.count(), got.variances, out, limit);
    });
    return {bits, got.axes.each(results, &decode_result::success),
            got.axes.each(results, &decode_result::iterations)};
}

} // namespace

void bind_qam_arrays(py::module_& m, py::class_<qam_format, chain_format, qam_format::sptr>& format)
{
    py::class_<decoded_qam>(m, "qam_result",
                            "What qam_format.decode() has made of a frame, or of an array of them.")
        .def(pickled<decoded_qam>(std::mem_fn(&decoded_qam::parts), &decoded_qam::make))
        .def_readonly("data", &decoded_qam::data,
                      "The bits (..., frame_bits). Those of a failed frame are a best guess, or "
                      "zeros if the matcher cannot be undone.")
        .def_readonly("success", &decoded_qam::success,
                      "For each frame, whether the decoder has found a codeword that the matcher "
                      "can have made. No CRC confirms that it is the one that was sent.")
        .def_readonly("iterations", &decoded_qam::iterations,
                      "For each frame, the iterations of the decoder's pass that gave the result.");

    format
        .def_property_readonly("frame_bits", &qam_format::frame_bits,
                               "The number of bits that a frame carries.")
        .def_property_readonly(
            "constellation", [](const qam_format& self) { return to_array(self.constellation()); },
            "The complex points, whose mean power under pmf is 1. A point's index is its label as "
            "a number.")
        .def_property_readonly(
            "pmf", [](const qam_format& self) { return to_array(self.pmf()); },
            "The probability of each point of the constellation.")
        .def_property_readonly(
            "labels", [](const qam_format& self) { return bit_array(py::cast(self.labels())); },
            "A row of bits for each point of the constellation, those of I before those of Q. Each "
            "half is the sign, 1 for positive, and then the Gray code of the amplitude.")
        .def("encode", &encode, "bits"_a,
             "Turns bits (..., frame_bits) into complex symbols (..., frame_symbols). Their mean "
             "power is 1 if the bits are random.")
        .def("data_bits", &data_bits, "bits"_a,
             "Runs the matcher alone, from bits (..., frame_bits) to the data bits of the code "
             "(..., k). These are what a bp_decoder should find, and code.encode() turns them into "
             "the codeword that soft_bits() describes.")
        .def("soft_bits", &soft_bits, "symbols"_a, "noise_variance"_a,
             "Returns ln P(1 | y) / P(0 | y) for each bit of the codeword (..., n), in the order "
             "that bp_decoder takes. They include the prior of pmf, so leave prior_llr at 0. "
             "symbols and noise_variance are as in decode().")
        .def("decode", &decode, "symbols"_a, "noise_variance"_a,
             "max_iterations"_a = bp_decoder::default_iterations,
             "Turns received symbols (..., frame_symbols) back into bits. The symbols must have "
             "the scale and phase of the constellation. noise_variance is the power of the complex "
             "noise, 10**(-snr_db / 10), as a number or as an array that broadcasts to the "
             "symbols. An infinite variance or a NaN symbol is an erasure. max_iterations limits "
             "each pass of the decoder.");
}

} // namespace gr::shaping
