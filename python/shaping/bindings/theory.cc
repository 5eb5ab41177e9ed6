// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/shaping/channel_model.h>
#include <gnuradio/shaping/matcher.h>

#include "theory/gains.h"

namespace gr::shaping {

void bind_theory(py::module_& m)
{
    py::class_<discrete_channel>(m, "_discrete_channel")
        .def(py::init([](const channel_model& channel) { return channel.matrix(); }))
        .def_readonly("durations", &discrete_channel::durations);
    py::class_<symbol_source>(m, "_symbol_source").def(py::init([](const matcher& matcher) {
        return matcher.source();
    }));
    py::class_<optimum>(m, "_optimum")
        .def(py::init(&find_capacity))
        .def_readonly("capacity", &optimum::capacity)
        .def_readonly("pmf", &optimum::pmf);
    py::class_<gains>(m, "_gains")
        .def_static("bootstrap", &bootstrap_gains)
        .def_static("sparse_dense", &sparse_dense_gains)
        .def_static("uniform", &uniform_gains)
        .def_readonly("shaping_gain", &gains::shaping_gain)
        .def_readonly("coding_gain", &gains::coding_gain)
        .def_readonly("rate", &gains::rate);
}

} // namespace gr::shaping
