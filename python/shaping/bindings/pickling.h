// SPDX-License-Identifier: GPL-3.0-or-later
// Pickles are a stored format, so each starts with a version.
#pragma once

#include "bindings.h"

#include "common/require.h"

#include <tuple>

namespace gr::shaping {

// parts(object) gives a tuple of the arguments of make(), which gives the object back.
template <class Object, class Parts, class Result, class... Arguments>
auto pickled(Parts parts, Result (*make)(Arguments...))
{
    constexpr int version = 1;
    return py::pickle(
        [parts](const Object& object) { return py::make_tuple(int{version}, parts(object)); },
        [make](const py::tuple& state) {
            require(state[0].cast<int>() == version, "this pickle has version ",
                    state[0].cast<int>(), "; this release reads version ", int{version});
            return std::apply(make, state[1].cast<std::tuple<std::decay_t<Arguments>...>>());
        });
}

} // namespace gr::shaping
