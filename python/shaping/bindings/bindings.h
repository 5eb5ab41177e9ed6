// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "shown_as.h"

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <unistd.h>

namespace gr::shaping {

// When Python is shutting down, it unwinds a daemon thread that asks for the GIL. Out of the
// destructor of py::gil_scoped_release that aborts the process, so here the thread waits instead.
class released_gil
{
public:
    released_gil() = default;
    released_gil(const released_gil&) = delete;
    released_gil& operator=(const released_gil&) = delete;

    ~released_gil()
    {
        try {
            PyEval_RestoreThread(d_state);
        } catch (...) {
            for (;;)
                pause();
        }
    }

private:
    PyThreadState* d_state = PyEval_SaveThread();
};

template <class Action>
auto without_gil(const Action& action)
{
    const released_gil released;
    return action();
}

void bind_codes(py::module_& m);
void bind_decoder(py::module_& m);
void bind_transport(py::module_& m);
void bind_matchers(py::module_& m);
void bind_core(py::module_& m);
void bind_qam(py::module_& m);
void bind_links(py::module_& m);
void bind_blocks(py::module_& m);
void bind_link_station(py::module_& m);
void bind_air(py::module_& m);
void bind_radio_feeder(py::module_& m);

// These serve the Python half of the module and are not public.
void bind_station(py::module_& m);
void bind_streams(py::module_& m);
void bind_theory(py::module_& m);
void bind_simulation(py::module_& m);

} // namespace gr::shaping
