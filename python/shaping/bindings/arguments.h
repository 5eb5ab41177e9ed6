// SPDX-License-Identifier: GPL-3.0-or-later
// Constructors whose errors name the argument. pybind11 would list signatures, which is what GRC
// then shows under a field.
#pragma once

#include "bindings.h"

#include <gnuradio/shaping/channel_model.h>
#include <gnuradio/shaping/nr_transport_block.h>
#include <gnuradio/shaping/qam_format.h>

#include "common/require.h"

#include <optional>
#include <utility>

// argument() also takes the name or the path of a code.
template <>
struct pybind11::detail::handle_type_name<gr::shaping::shown_as<gr::shaping::ldpc_code::sptr>> {
    static constexpr auto name = const_name("Union[") + const_name<gr::shaping::ldpc_code>() +
                                 const_name(", str, os.PathLike]");
};

namespace gr::shaping {

bool is_path(const py::object& value);
ldpc_code::sptr named_code(const py::object& name, const std::vector<uint32_t>& punctured = {},
                           const std::vector<uint32_t>& data = {});

template <class>
constexpr bool is_optional = false;
template <class Value>
constexpr bool is_optional<std::optional<Value>> = true;

template <class Value>
std::string description()
{
    using std::is_same_v;
    if constexpr (is_same_v<Value, ldpc_code::sptr>)
        return "an ldpc_code, or a code's name in quotes";
    else if constexpr (is_same_v<Value, matcher::sptr>)
        return "a ghc_matcher or a ccdm_matcher, or outside a chain a symbol_matcher";
    else if constexpr (is_same_v<Value, qam_format::sptr>)
        return "a qam_format";
    else if constexpr (is_same_v<Value, chain_format::sptr>)
        return "a chain_format";
    else if constexpr (is_same_v<Value, channel_model::sptr>)
        return "a channel_model";
    else if constexpr (is_same_v<Value, nr_transport_block::sptr>)
        return "an nr_transport_block";
    else if constexpr (is_optional<Value>)
        return description<typename Value::value_type>() + ", or None";
    else if constexpr (is_same_v<Value, bool>)
        return "True or False";
    else if constexpr (is_same_v<Value, std::string>)
        return "a text in quotes";
    else if constexpr (std::is_floating_point_v<Value>)
        return "a number";
    else if constexpr (std::is_integral_v<Value>)
        return join_text("a whole number", std::is_signed_v<Value> ? "" : " from 0", " below 2^",
                         std::numeric_limits<Value>::digits);
    else
        return (std::is_trivial_v<Value> ? "two values, each " : "a list of values, each ") +
               description<typename Value::value_type>();
}

template <class Value>
Value argument(const py::object& given, const char* name)
{
    if constexpr (std::is_same_v<Value, py::object> || is_shown<Value>) {
        return given;
    } else {
        if constexpr (std::is_same_v<Value, ldpc_code::sptr>)
            if (is_path(given))
                return named_code(given);
        try {
            return given.cast<Value>();
        } catch (const py::cast_error&) {
            const py::object shown = py::module_::import("reprlib").attr("repr")(given);
            throw py::type_error(join_text(name, " is ", shown.cast<std::string>(), "; it must be ",
                                           description<Value>()));
        }
    }
}

template <class Value>
Value shown_as<Value>::get(const char* name) const
{
    return argument<Value>(*this, name);
}

template <class Result, class... Parameters, size_t... index, class Names>
auto checked_in_order(Result (*make)(Parameters...), std::index_sequence<index...> /*indices*/,
                      Names names)
{
    return [make, names](const shown_as<std::decay_t<Parameters>>&... given) {
        return make(argument<std::decay_t<Parameters>>(given, names[index])...);
    };
}

// `make`, with a TypeError that names the argument if one has the wrong type.
template <class Make, class... Names>
auto checked(Make make, const Names&... names)
{
    return checked_in_order(make, std::index_sequence_for<Names...>(), std::array{names.name...});
}

// A class whose constructor and factories are checked().
template <class... Types>
class checked_class : public py::class_<Types...>
{
public:
    using py::class_<Types...>::class_;

    template <class Result, class... Parameters, class... Names>
    checked_class& init(Result (*make)(Parameters...), const Names&... names)
    {
        return init("", make, names...);
    }

    template <class Make, class... Names>
    checked_class& init(const char* doc, Make make, const Names&... names)
    {
        this->def(py::init(checked(make, names...)), names..., doc);
        return *this;
    }

    template <class Make, class... Names>
    checked_class& factory(const char* name, const char* doc, Make make, const Names&... names)
    {
        this->def_static(name, checked(make, names...), names..., doc);
        return *this;
    }
};

} // namespace gr::shaping
