// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include "sim/simulation.h"

namespace gr::shaping {
namespace {

template <auto make, class... Link>
simulation simulating(Link... link, int max_iterations, int threads)
{
    return {[&] { return make(link..., max_iterations); }, threads};
}

} // namespace

void bind_simulation(py::module_& m)
{
    PYBIND11_NUMPY_DTYPE(trial, frames, frame_errors, undetected, bits, bit_errors, decoded,
                         iterations, delivered_bits, symbols, ones, decoder_seconds);
    py::class_<simulation>(m, "_simulation")
        .def(py::init(&simulating<&block_experiment, const ldpc_code::sptr&, const matcher&, bool,
                                  const channel_model::sptr&>))
        .def(py::init(
            &simulating<&chain_experiment, const chain_format::sptr&, const channel_model::sptr&>))
        .def(py::init(&simulating<&qam_experiment, const qam_format::sptr&, double>))
        .def(py::init(&simulating<&air_experiment, const qam_format::sptr&, double, bool>))
        .def("run", [](simulation& self, uint64_t seed, uint64_t first, uint64_t stride,
                       size_t count) {
            const auto trials = without_gil([&] { return self.run(seed, first, stride, count); });
            return py::array_t<trial>(static_cast<py::ssize_t>(count), trials.data());
        });
    m.def("_binomial_interval", &binomial_interval);
}

} // namespace gr::shaping
