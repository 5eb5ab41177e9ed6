// SPDX-License-Identifier: GPL-3.0-or-later
#include "arguments.h"
#include "arrays.h"

#include <gnuradio/shaping/link_choice.h>

#include "common/require.h"
#include "modem/burst/burst_level.h"

namespace gr::shaping {
namespace {

using namespace py::literals;

// Version 2 of the pickle adds the peak limit, and is written only for a format that has one.
py::tuple state_of(const qam_format& self)
{
    const py::tuple parts =
        py::make_tuple(self.modulation(), self.rate(), self.code(), self.scheme(),
                       self.amplitude_matcher(), self.block_length(), self.blocks());
    return self.peak_limit_db() > 0 ? py::make_tuple(2, parts, self.peak_limit_db())
                                    : py::make_tuple(1, parts);
}

qam_format::sptr from_state(const py::tuple& state)
{
    using std::string;
    const int version = state[0].cast<int>();
    require(version == 1 || version == 2, "this pickle has version ", version,
            "; this release reads versions 1 and 2");
    const auto parts =
        state[1].cast<std::tuple<string, double, ldpc_code::sptr, string, string, int, int>>();
    return std::apply(&qam_format::make,
                      std::tuple_cat(parts, std::tuple(version > 1 ? state[2].cast<double>() : 0)));
}

} // namespace

void bind_qam(py::module_& m)
{
    checked_class<qam_format, chain_format, qam_format::sptr>(
        m, "qam_format",
        "A format for qpsk, qam16, qam64, qam256 or qam1024 at `rate` bits per symbol. Immutable. "
        "scheme is 'pas' or 'uniform', and matcher 'ccdm', or 'ess' over blocks of block_length. "
        "blocks counts the header. peak_limit_db is how far the modulator lets the largest sample "
        "be above the mean power. None and 0 take the defaults.")
        .init(&qam_format::make, "modulation"_a, "rate"_a = 0.0, "code"_a = py::none(),
              "scheme"_a = "pas", "matcher"_a = "ccdm", "block_length"_a = 0, "blocks"_a = 0,
              "peak_limit_db"_a = 0.0)
        .def(py::pickle(&state_of, &from_state))
        .def_property_readonly("modulation", &qam_format::modulation)
        .def_property_readonly("rate", &qam_format::rate, "Bits per symbol before framing.")
        .def_property_readonly("frame_symbols", &qam_format::frame_symbols)
        .def_property_readonly("amplitude_matcher", &qam_format::amplitude_matcher,
                               "'ccdm', 'ess', or '' without shaping.")
        .def_property_readonly("block_length", &qam_format::block_length, "Of ess; otherwise 0.")
        .def_property_readonly("amplitude_pmf", &qam_format::amplitude_pmf,
                               "The shares of 1, 3, 5, ... in I and in Q.")
        .def_property_readonly("peak_limit_db", &qam_format::peak_limit_db,
                               "0 if the modulator takes the least that costs at most 0.1 dB.")
        .def("__str__", [](const qam_format& self) {
            return "{} {}, {}, rate {:.4g}"_s.format(self.scheme(), self.modulation(),
                                                     from_path(self.code()->name()), self.rate());
        });

    const auto define = [&](const auto&... arguments) {
        m.def("choose_qam_format", checked(&choose_qam_format, arguments...), arguments...,
              "The qam_format that carries most at that Es/N0, while at most one frame in a "
              "thousand fails. For the modem, ask for 0.6 dB less, or call choose_air_qam_format.");
    };
    define("snr_db"_a, "scheme"_a = "pas", "blocks"_a = 0);

    const auto define_for_air = [&](const auto&... arguments) {
        m.def("choose_air_qam_format", checked(&choose_air_qam_format, arguments...), arguments...,
              "choose_qam_format for the modem. With the power_limit 'peak', snr_db is what a "
              "receiver shows for the default signal at the same gain. With 'mean', it is the "
              "Es/N0 of the signal as sent.");
    };
    define_for_air("snr_db"_a, "power_limit"_a = "peak", "scheme"_a = "pas", "blocks"_a = 0);

    // As in burst_level.h: the limit that is used, its powers, and the default signal's level.
    m.def("_qam_level", [](const qam_format& format) {
        const double limit_db = peak_limit_db_of(format);
        const reduced_powers left = powers_at(format, limit_db);
        return py::make_tuple(limit_db, left.sent, left.symbols, left.distortion,
                              unreached_peak_limit_db(), largest_sample);
    });
}

} // namespace gr::shaping
