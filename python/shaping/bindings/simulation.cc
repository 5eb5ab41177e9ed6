// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include "sim/simulation.h"

namespace gr::shaping {

void bind_simulation(py::module_& m)
{
    PYBIND11_NUMPY_DTYPE(trial, frames, frame_errors, undetected, bits, bit_errors, decoded,
                         iterations, delivered_bits, symbols, ones, decoder_seconds);
    py::class_<simulation>(m, "_simulation")
        .def(py::init<const ldpc_code::sptr&, const matcher&, bool, int, int>())
        .def(py::init<const chain_format::sptr&, int, int>())
        .def("run", [](simulation& self, const channel_model& channel, uint64_t seed,
                       uint64_t first, uint64_t stride, size_t count) {
            const auto trials =
                without_gil([&] { return self.run(channel, seed, first, stride, count); });
            return py::array_t<trial>(static_cast<py::ssize_t>(count), trials.data());
        });
    m.def("_binomial_interval", &binomial_interval);
}

} // namespace gr::shaping
