// SPDX-License-Identifier: GPL-3.0-or-later
// Python objects that help() shows under a real type, where py::object would read "object".
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <array>
#include <optional>
#include <variant>
#include <vector>

namespace gr::shaping {

namespace py = pybind11;

// Holds any object, and appears in signatures as a Value. As an argument it leaves the check to
// the function, whose error can then name the argument.
template <class Value>
struct shown_as : py::object {
    using py::object::object;
    shown_as(py::object any) : py::object(std::move(any)) {}

    static bool check_(py::handle /*any*/) { return true; }

    // The Value, or a TypeError about the argument `name`. It is defined in arguments.h.
    Value get(const char* name) const;
};

template <class>
inline constexpr bool is_shown = false;
template <class Value>
inline constexpr bool is_shown<shown_as<Value>> = true;

// An argument for as_floats() and its relatives in arrays.h.
using array_like = shown_as<py::array>;
using optional_array_like = shown_as<std::optional<array_like>>;

// A result that is a plain value for a single frame, and an array for an array of frames.
template <class Item>
using one_or_array = shown_as<std::variant<Item, py::array_t<Item>>>;

} // namespace gr::shaping

namespace pybind11::detail {

template <class Value>
struct handle_type_name<gr::shaping::shown_as<Value>> {
    static constexpr auto name = make_caster<Value>::name;
};

template <>
struct handle_type_name<gr::shaping::array_like> {
    static constexpr auto name = const_name("numpy.typing.ArrayLike");
};

template <class Item>
struct handle_type_name<gr::shaping::shown_as<std::vector<Item>>> {
    static constexpr auto name =
        const_name("Sequence[") + make_caster<Item>::name + const_name("]");
};

template <class Item, size_t size>
struct handle_type_name<gr::shaping::shown_as<std::array<Item, size>>>
    : handle_type_name<gr::shaping::shown_as<std::vector<Item>>> {
};

} // namespace pybind11::detail
