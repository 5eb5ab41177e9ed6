// SPDX-License-Identifier: GPL-3.0-or-later
#include "arguments.h"
#include "arrays.h"
#include "pickling.h"

#include <gnuradio/shaping/link_choice.h>

namespace gr::shaping {
namespace {

using namespace py::literals;

py::tuple parts_of(const qam_format& self)
{
    return py::make_tuple(self.modulation(), self.rate(), self.code(), self.scheme(),
                          self.amplitude_matcher(), self.block_length(), self.blocks());
}

} // namespace

void bind_qam(py::module_& m)
{
    checked_class<qam_format, chain_format, qam_format::sptr>(
        m, "qam_format",
        "A format for qpsk, qam16, qam64, qam256 or qam1024 at `rate` bits per symbol. Immutable. "
        "scheme is 'pas' or 'uniform', and matcher 'ccdm', or 'ess' over blocks of block_length. "
        "blocks counts the header. None and 0 take the defaults.")
        .init(&qam_format::make, "modulation"_a, "rate"_a = 0.0, "code"_a = py::none(),
              "scheme"_a = "pas", "matcher"_a = "ccdm", "block_length"_a = 0, "blocks"_a = 0)
        .def(pickled<qam_format>(&parts_of, &qam_format::make))
        .def_property_readonly("modulation", &qam_format::modulation)
        .def_property_readonly("rate", &qam_format::rate, "Bits per symbol before framing.")
        .def_property_readonly("frame_symbols", &qam_format::frame_symbols)
        .def_property_readonly("amplitude_matcher", &qam_format::amplitude_matcher,
                               "'ccdm', 'ess', or '' without shaping.")
        .def_property_readonly("block_length", &qam_format::block_length, "Of ess; otherwise 0.")
        .def_property_readonly("amplitude_pmf", &qam_format::amplitude_pmf,
                               "The shares of 1, 3, 5, ... in I and in Q.")
        .def("__str__", [](const qam_format& self) {
            return "{} {}, {}, rate {:.4g}"_s.format(self.scheme(), self.modulation(),
                                                     from_path(self.code()->name()), self.rate());
        });

    const auto define = [&](const auto&... arguments) {
        m.def("choose_qam_format", checked(&choose_qam_format, arguments...), arguments...,
              "The qam_format that carries most at that Es/N0, while at most one frame in a "
              "thousand fails. For the modem, ask for 0.6 dB less.");
    };
    define("snr_db"_a, "scheme"_a = "pas", "blocks"_a = 0);
}

} // namespace gr::shaping
