// SPDX-License-Identifier: GPL-3.0-or-later
// Codes, the decoder, and both for GNU Radio's FEC blocks.
#include "arguments.h"
#include "arrays.h"
#include "pickling.h"

#include <gnuradio/shaping/fec_api.h>

#include "ldpc/listed_matrix.h"

#include <mutex>

namespace gr::shaping {
namespace {

using namespace py::literals;

ldpc_code::sptr from_matrix(py::object matrix, const std::vector<uint32_t>& punctured)
{
    const bool sparse = py::hasattr(matrix, "tocoo");
    if (!sparse)
        matrix = as_real(matrix, "a parity-check matrix");
    const auto size = matrix.attr("shape").cast<std::vector<size_t>>();
    require(size.size() == 2, "a parity-check matrix has two dimensions, not ", size.size());
    const std::string problem = listed_matrix::size_problem(size[0], size[1]);
    require(problem.empty(), problem);
    if (sparse)
        matrix = matrix.attr("tocoo")().attr("tocsr")(); // adds up repeated entries
    as_bits(sparse ? matrix.attr("data") : matrix, "a parity-check matrix");

    using indices = py::array_t<uint32_t, py::array::c_style | py::array::forcecast>;
    const auto [rows, columns] = matrix.attr("nonzero")().cast<std::pair<indices, indices>>();
    std::vector<std::vector<uint32_t>> checks(size[0]);
    for (py::ssize_t i = 0; i < rows.size(); ++i)
        checks.at(rows.data()[i]).push_back(columns.data()[i]);
    return without_gil([&] { return ldpc_code::make(size[1], std::move(checks), punctured); });
}

ldpc_code::sptr make_code(const py::object& source, const std::vector<uint32_t>& punctured)
{
    if (py::isinstance<ldpc_code>(source)) {
        require(punctured.empty(), "punctured goes with a matrix or a file, not with a code");
        return source.cast<ldpc_code::sptr>();
    }
    return is_path(source) ? named_code(source, punctured) : from_matrix(source, punctured);
}

// With its matrix, unless it is built in: another process may not see the file.
py::tuple parts_of(const ldpc_code& code)
{
    return py::make_tuple(py::bytes(code.name()),
                          py::bytes(ldpc_code::is_built_in(code.name()) ? "" : code.alist()));
}

ldpc_code::sptr from_parts(const std::string& name, const std::string& alist)
{
    return alist.empty() ? ldpc_code::make(name) : ldpc_code::from_alist(name, alist);
}

template <bool whole>
bit_array encode(const ldpc_code& code, const py::object& input)
{
    const bit_array data = as_bits(input, "data");
    const size_t length = whole ? code.n() : code.n() - code.k();
    bit_array result = bits_for(frames_of(data, code.k(), "data"), length);
    uint8_t* const out = result.mutable_data();
    constexpr auto write = whole ? &ldpc_code::encode : &ldpc_code::check_bits;
    without_gil([&] {
        for (size_t i = 0; i < data.size() / code.k(); ++i)
            (code.*write)(data.data() + i * code.k(), out + i * length);
    });
    return result;
}

struct decoded {
    bit_array data;
    py::object success;
    py::object iterations;
    py::object corrected_bits;

    py::tuple parts() const { return py::make_tuple(data, success, iterations, corrected_bits); }

    static decoded make(const bit_array& data, const py::object& success,
                        const py::object& iterations, const py::object& corrected_bits)
    {
        return {data, success, iterations, corrected_bits};
    }
};

// A plain value for a single frame.
template <class Value>
py::object per_frame(const std::vector<decode_result>& results, Value decode_result::*field,
                     const shape& frames)
{
    py::array_t<Value> values(frames);
    for (size_t i = 0; i < results.size(); ++i)
        values.mutable_data()[i] = results[i].*field;
    return frames.empty() ? values.attr("item")() : values;
}

// Without the GIL, nothing else keeps two Python threads out of one decoder.
class locked_decoder
{
public:
    locked_decoder(const ldpc_code::sptr& code, int max_iterations)
        : d_decoder(code, max_iterations), d_max_iterations(max_iterations)
    {
    }

    static std::unique_ptr<locked_decoder> make(const ldpc_code::sptr& code, int max_iterations)
    {
        return std::make_unique<locked_decoder>(code, max_iterations);
    }

    py::tuple parts() const { return py::make_tuple(code(), d_max_iterations); }

    const ldpc_code::sptr& code() const { return d_decoder.code(); }

    decoded decode(const py::object& soft, const py::object& exact, float prior_llr)
    {
        const size_t k = code()->k();
        const size_t m = code()->n() - k;
        const bool known = !exact.is_none();
        const size_t length = known ? k : k + m;
        const float_array llrs = as_floats(soft, "llrs");
        const shape frames = frames_of(llrs, length, "llrs");
        const bit_array checks = known ? as_bits(exact, "checks") : bit_array();
        require(!known || frames_of(checks, m, "checks") == frames,
                "llrs and checks have different numbers of frames");

        bit_array data = bits_for(frames, k);
        uint8_t* const out = data.mutable_data();
        std::vector<decode_result> results(llrs.size() / length);
        without_gil([&] {
            const std::lock_guard lock(d_mutex);
            for (size_t i = 0; i < results.size(); ++i) {
                const float* frame = llrs.data() + i * length;
                results[i] = known ? d_decoder.decode_with_checks(frame, checks.data() + i * m,
                                                                  out + i * k, prior_llr)
                                   : d_decoder.decode(frame, out + i * k, prior_llr);
            }
        });
        return {data, per_frame(results, &decode_result::success, frames),
                per_frame(results, &decode_result::iterations, frames),
                per_frame(results, &decode_result::corrected_bits, frames)};
    }

private:
    std::mutex d_mutex;
    bp_decoder d_decoder;
    int d_max_iterations;
};

void bind_code(py::module_& m)
{
    checked_class<ldpc_code, ldpc_code::sptr>(
        m, "ldpc_code",
        "A systematic LDPC code. Immutable. The source is a name such as 'dvbs2-3/4', the path of "
        "an alist or .qc file, or a NumPy or SciPy parity-check matrix. Of a file or a matrix, "
        "the columns `punctured` are not sent.")
        .init(&make_code, "source"_a, "punctured"_a = py::tuple())
        .def(pickled<ldpc_code>(&parts_of, &from_parts))
        .def_static(
            "names", &ldpc_code::names,
            "The names of the built-in codes, but for the families that are too large to list.")
        .def_static("_is_built_in",
                    [](const py::object& name) {
                        return ldpc_code::is_built_in(
                            py::module_::import("os").attr("fsencode")(name).cast<std::string>());
                    })
        .def_property_readonly(
            "name", [](const ldpc_code& code) { return from_path(code.name()); },
            "Its name or path.")
        .def_property_readonly("n", &ldpc_code::n, "Bits that are sent per codeword.")
        .def_property_readonly("k", &ldpc_code::k, "Data bits per codeword.")
        .def_property_readonly(
            "data_positions",
            [](const ldpc_code& code) {
                return to_array(code.data_positions()).attr("astype")("int64");
            },
            "Where a codeword has its data bits: at the first k places if the code allows.")
        .def_property_readonly("circulant_size", &ldpc_code::circulant_size,
                               "Of the circulants that the decoder works on; 0 if there are none.")
        .def("alist", &ldpc_code::alist, "The parity-check matrix as the text of an alist file.")
        .def("encode", &encode<true>, "data"_a, "Codewords (..., n) for data bits (..., k).")
        .def("check_bits", &encode<false>, "data"_a,
             "Only the check bits (..., n - k) for data bits (..., k).")
        .def("__str__", [](const ldpc_code& code) { return from_path(code.name()); })
        .def("__repr__", [](const ldpc_code& code) {
            return "<ldpc_code {}, n={}, k={}>"_s.format(from_path(code.name()), code.n(),
                                                         code.k());
        });
}

} // namespace

bool is_path(const py::object& value)
{
    return py::isinstance<py::str>(value) || py::isinstance<py::bytes>(value) ||
           py::hasattr(value, "__fspath__");
}

ldpc_code::sptr named_code(const py::object& name, const std::vector<uint32_t>& punctured)
{
    const auto path = py::module_::import("os").attr("fsencode")(name).cast<std::string>();
    try {
        return without_gil([&] { return ldpc_code::make(path, punctured); });
    } catch (const std::invalid_argument& error) {
        PyErr_SetObject(PyExc_ValueError, from_path(error.what()).ptr());
        throw py::error_already_set();
    }
}

void bind_codes(py::module_& m)
{
    const auto max_iterations = "max_iterations"_a = bp_decoder::default_iterations;
    bind_code(m);

    py::class_<decoded>(m, "decode_result", "What became of a frame, or of an array of frames.")
        .def(pickled<decoded>(std::mem_fn(&decoded::parts), &decoded::make))
        .def_readonly("data", &decoded::data, "The data bits; a best guess without success.")
        .def_readonly("success", &decoded::success, "They belong to a codeword.")
        .def_readonly("iterations", &decoded::iterations, "Of the pass that gave the result.")
        .def_readonly("corrected_bits", &decoded::corrected_bits, "Soft bits with the wrong sign.");

    checked_class<locked_decoder>(
        m, "bp_decoder", "Belief propagation on arrays. Threads that share one take turns.")
        .init(&locked_decoder::make, "code"_a, max_iterations)
        .def(pickled<locked_decoder>(std::mem_fn(&locked_decoder::parts), &locked_decoder::make))
        .def_property_readonly("code", &locked_decoder::code, "The code that it decodes.")
        .def("decode", &locked_decoder::decode, "llrs"_a, "checks"_a = py::none(),
             "prior_llr"_a = 0,
             "Decodes soft bits (..., n), which are positive for 1. With the exact `checks` "
             "(..., n - k), llrs are those of the data alone (..., k). prior_llr is added to "
             "every data bit.");

    m.def("simd_target", &simd_target, "The instruction set that the decoder uses on this CPU.");

    checked_class<fec_encoder, fec::generic_encoder, std::shared_ptr<fec_encoder>>(
        m, "fec_encoder", "An encoder object for GNU Radio's FEC blocks; one per block.")
        .init(&fec_encoder::make, "code"_a);

    checked_class<fec_decoder, fec::generic_decoder, std::shared_ptr<fec_decoder>>(
        m, "fec_decoder",
        "A decoder object for GNU Radio's FEC blocks; one per block. Soft bits may have any scale.")
        .init(&fec_decoder::make, "code"_a, max_iterations)
        .def("frames_failed", &fec_decoder::frames_failed,
             "Codewords so far that did not decode, and came out as a best guess.");
}

} // namespace gr::shaping
