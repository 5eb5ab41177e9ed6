// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/shaping/channel_model.h>
#include <gnuradio/shaping/matcher.h>

#include "matching/ghc.h"
#include "theory/capacity.h"
#include "theory/gains.h"

namespace gr::shaping {

void bind_theory(py::module_& m)
{
    using vector = std::vector<double>;
    py::class_<discrete_channel>(m, "_discrete_channel")
        .def(py::init([](const channel_model& channel) { return channel.matrix(); }))
        .def(py::init([](std::vector<vector> transition, vector durations) {
            return checked_channel({std::move(transition), std::move(durations)});
        }))
        .def_readonly("durations", &discrete_channel::durations);
    py::class_<symbol_source>(m, "_symbol_source")
        .def(py::init([](const matcher& matcher) { return matcher.source(); }))
        .def(py::init<vector, size_t, double>());
    m.def("_ghc_block_lengths", &ghc_block_lengths);
    m.def("_canonical_words", &canonical_words);
    m.def("_marginal", &marginal);
    py::class_<optimum>(m, "_optimum")
        .def(py::init([](const discrete_channel& channel, const vector& costs, double budget) {
            return without_gil([&] { return find_capacity(channel, costs, budget); });
        }))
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
