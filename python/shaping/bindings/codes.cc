// SPDX-License-Identifier: GPL-3.0-or-later
// Codes.
#include "arguments.h"
#include "arrays.h"
#include "pickling.h"

#include "ldpc/code_structure.h"
#include "ldpc/listed_matrix.h"

namespace gr::shaping {
struct code_source;
} // namespace gr::shaping

template <>
struct pybind11::detail::handle_type_name<gr::shaping::shown_as<gr::shaping::code_source>> {
    static constexpr auto name =
        const_name("Union[str, os.PathLike, numpy.typing.ArrayLike, scipy.sparse.spmatrix, ") +
        const_name<gr::shaping::ldpc_code>() + const_name("]");
};

namespace gr::shaping {
namespace {

using namespace py::literals;

ldpc_code::sptr from_matrix(py::object matrix, const std::vector<uint32_t>& punctured,
                            const std::vector<uint32_t>& data)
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
    return without_gil(
        [&] { return ldpc_code::make(size[1], std::move(checks), punctured, data); });
}

ldpc_code::sptr make_code(const shown_as<code_source>& source,
                          const std::vector<uint32_t>& punctured, const std::vector<uint32_t>& data)
{
    if (py::isinstance<ldpc_code>(source)) {
        require(punctured.empty() && data.empty(), punctured.empty() ? "data" : "punctured",
                " goes with a matrix or a file, not with a code");
        return source.cast<ldpc_code::sptr>();
    }
    return is_path(source) ? named_code(source, punctured, data)
                           : from_matrix(source, punctured, data);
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
bit_array encode(const ldpc_code& code, const array_like& input)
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

constexpr auto code_doc =
    R"(Args:
    source: The name of a built-in code, such as 'dvbs2-3/4', or the path of an alist or
        .qc file, or a NumPy or SciPy parity-check matrix with a row for each check.
    punctured: The columns of a file or a matrix that are not sent, counted from 0.
    data: The column of each data bit in a file or a matrix. By default, the data takes
        the first columns that the matrix allows.

Raises:
    ValueError: There is no such code or file, or the matrix is damaged.)";

constexpr auto encode_doc =
    R"(Encodes data bits into codewords.

Args:
    data: Zeros and ones with the shape (..., k). The last axis holds the data bits of
        one codeword.

Returns:
    The codewords, with the shape (..., n).)";

constexpr auto check_bits_doc =
    R"(Computes only the check bits of codewords.

Args:
    data: Zeros and ones with the shape (..., k). The last axis holds the data bits of
        one codeword.

Returns:
    The check bits, with the shape (..., n - k).

Raises:
    ValueError: The code leaves data bits unsent, as 5G's codes do.)";

} // namespace

bool is_path(const py::object& value)
{
    return py::isinstance<py::str>(value) || py::isinstance<py::bytes>(value) ||
           py::hasattr(value, "__fspath__");
}

ldpc_code::sptr named_code(const py::object& name, const std::vector<uint32_t>& punctured,
                           const std::vector<uint32_t>& data)
{
    const auto path = py::module_::import("os").attr("fsencode")(name).cast<std::string>();
    try {
        return without_gil([&] { return ldpc_code::make(path, punctured, data); });
    } catch (const std::invalid_argument& error) {
        PyErr_SetObject(PyExc_ValueError, from_path(error.what()).ptr());
        throw py::error_already_set();
    }
}

void bind_codes(py::module_& m)
{
    checked_class<ldpc_code, ldpc_code::sptr>(
        m, "ldpc_code", "A systematic LDPC code and its encoder. It is immutable.")
        .init(code_doc, &make_code, "source"_a, "punctured"_a = py::tuple(), "data"_a = py::tuple())
        .def(pickled<ldpc_code>(&parts_of, &from_parts))
        .def_static(
            "names", &ldpc_code::names,
            "Returns the names of the built-in codes, except for families too large to list.")
        .def_static("_is_built_in",
                    [](const py::object& name) {
                        return ldpc_code::is_built_in(
                            py::module_::import("os").attr("fsencode")(name).cast<std::string>());
                    })
        .def_property_readonly(
            "name", [](const ldpc_code& code) { return from_path(code.name()); },
            "The name of the code, or the path of its file.")
        .def_property_readonly("n", &ldpc_code::n, "The number of bits that are sent per codeword.")
        .def_property_readonly("k", &ldpc_code::k, "The number of data bits per codeword.")
        .def_property_readonly(
            "data_positions",
            [](const ldpc_code& code) {
                return py::array_t<int64_t>(to_array(code.data_positions()).attr("view")("int32"));
            },
            "The position of each data bit in the codeword, or -1 if that bit is not sent.")
        .def_property_readonly("_data_share",
                               [](const ldpc_code& code) {
                                   return static_cast<double>(code.structure().sent_data()) /
                                          code.n();
                               })
        .def_property_readonly("circulant_size", &ldpc_code::circulant_size,
                               "The size of the matrix's circulants, or 0 if it has none.")
        .def("alist", &ldpc_code::alist,
             "Returns the parity-check matrix as the text of an alist file.")
        .def("encode", &encode<true>, "data"_a, encode_doc)
        .def("check_bits", &encode<false>, "data"_a, check_bits_doc)
        .def("__str__", [](const ldpc_code& code) { return from_path(code.name()); })
        .def("__repr__", [](const ldpc_code& code) {
            return "<ldpc_code {}, n={}, k={}>"_s.format(from_path(code.name()), code.n(),
                                                         code.k());
        });
}

} // namespace gr::shaping
