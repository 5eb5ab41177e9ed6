// SPDX-License-Identifier: GPL-3.0-or-later
// NumPy arrays as arguments and results.
#pragma once

#include "bindings.h"

#include "common/require.h"

namespace gr::shaping {

using bit_array = py::array_t<uint8_t, py::array::c_style | py::array::forcecast>;
using float_array = py::array_t<float, py::array::c_style | py::array::forcecast>;
using shape = std::vector<py::ssize_t>;

inline py::array as_real(const py::object& input, const char* name)
{
    py::array array = py::module_::import("numpy").attr("asarray")(input);
    require(std::string("biuf").find(array.dtype().kind()) != std::string::npos, name,
            " must be real numbers, not ", py::str(array.dtype()).cast<std::string>());
    return array;
}

inline float_array as_floats(const py::object& input, const char* name)
{
    return as_real(input, name);
}

// Converting alone would take 256 and 0.5 for 0.
inline bit_array as_symbols(const py::object& input, const char* name, size_t kinds)
{
    const py::array array = as_real(input, name);
    py::object valid = array.attr("__eq__")(0);
    for (size_t symbol = 1; symbol < kinds; ++symbol)
        valid = valid | array.attr("__eq__")(symbol);
    require(valid.attr("all")().cast<bool>(), name, " must be 0 ", kinds == 2 ? "or " : "to ",
            kinds - 1, " throughout");
    return array;
}

inline bit_array as_bits(const py::object& input, const char* name)
{
    return as_symbols(input, name, 2);
}

inline bit_array as_stream(const bit_array& array, const char* name)
{
    require(array.ndim() == 1, name, " must have one dimension, not ", array.ndim());
    return array;
}

inline shape shape_of(const py::array& array)
{
    return {array.shape(), array.shape() + array.ndim()};
}

// The shape of an array of frames, without the last axis, which must have that length.
inline shape frames_of(const py::array& array, size_t length, const char* name)
{
    shape frames = shape_of(array);
    const size_t given = frames.empty() ? 0 : frames.back();
    require(given == length, name, " has ", given, " values in its last axis; the code needs ",
            length);
    frames.pop_back();
    return frames;
}

inline bit_array bits_for(shape frames, size_t length)
{
    frames.push_back(static_cast<py::ssize_t>(length));
    return bit_array(frames);
}

template <class Item>
py::array_t<Item> to_array(const std::vector<Item>& items)
{
    return py::array_t<Item>(static_cast<py::ssize_t>(items.size()), items.data());
}

// A file name need not be UTF-8.
inline py::str from_path(const std::string& bytes)
{
    return py::module_::import("os").attr("fsdecode")(py::bytes(bytes));
}

} // namespace gr::shaping
