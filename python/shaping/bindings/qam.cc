// SPDX-License-Identifier: GPL-3.0-or-later
#include "arguments.h"
#include "arrays.h"
#include "qam_arrays.h"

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
    if (self.peak_limit_db() > 0)
        return py::make_tuple(2, parts, self.peak_limit_db());
    return py::make_tuple(1, parts);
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
    checked_class<qam_format, chain_format, qam_format::sptr> format(
        m, "qam_format",
        "Shaped or uniform QAM: a constellation, an LDPC code and a rate.\n\n"
        "A frame is one codeword, sent as complex symbols of mean power 1. A format is immutable, "
        "so threads and GNU Radio blocks may share one.");
    format
        .init(
            "modulation is 'qpsk', 'qam16', 'qam64', 'qam256' or 'qam1024'. rate is in bits per "
            "complex symbol before framing; 0 takes one that suits the code. code is the LDPC "
            "code; None takes a DVB-S2 code. scheme is 'pas' for probabilistic amplitude shaping, "
            "or 'uniform'; QPSK is always uniform. matcher is 'ccdm' for constant composition, "
            "or 'ess' for sphere shaping of block_length amplitudes at a time, where 0 takes 96. "
            "blocks is the number of frames in a chain plus one for its header; 0 takes about "
            "220,000 symbols. peak_limit_db is how far the modulator lets the largest sample be "
            "above the mean power; 0 takes the lowest limit that costs at most 0.1 dB.",
            &qam_format::make, "modulation"_a, "rate"_a = 0.0, "code"_a = py::none(),
            "scheme"_a = "pas", "matcher"_a = "ccdm", "block_length"_a = 0, "blocks"_a = 0,
            "peak_limit_db"_a = 0.0)
        .def(py::pickle(&state_of, &from_state))
        .def_property_readonly("modulation", &qam_format::modulation,
                               "The name of the constellation, such as 'qam64'.")
        .def_property_readonly("rate", &qam_format::rate,
                               "The bits per complex symbol before framing.")
        .def_property_readonly("frame_symbols", &qam_format::frame_symbols,
                               "The number of complex symbols in a frame.")
        .def_property_readonly("amplitude_matcher", &qam_format::amplitude_matcher,
                               "'ccdm' or 'ess', or '' without shaping.")
        .def_property_readonly("block_length", &qam_format::block_length,
                               "The amplitudes that 'ess' shapes at a time, or 0 with any other "
                               "matcher.")
        .def_property_readonly("amplitude_pmf", &qam_format::amplitude_pmf,
                               "The probabilities of the amplitudes 1, 3, 5, ... in I and in Q.")
        .def_property_readonly("peak_limit_db", &qam_format::peak_limit_db,
                               "The peak limit that was given, or 0 if the modulator chooses.")
        .def("__str__", [](const qam_format& self) {
            return "{} {}, {}, rate {:.4g}"_s.format(self.scheme(), self.modulation(),
                                                     from_path(self.code()->name()), self.rate());
        });

    bind_qam_arrays(m, format);

    const auto define = [&](const auto&... arguments) {
        m.def(
            "choose_qam_format", checked(&choose_qam_format, arguments...), arguments...,
            "Returns the qam_format of the highest rate that loses at most one frame in a thousand "
            "at the Es/N0 snr_db. It does not allow for the losses of the modem; "
            "choose_air_qam_format does. "
            "scheme is 'pas', which may also choose uniform QAM, or 'uniform'. blocks is as in "
            "qam_format.");
    };
    define("snr_db"_a, "scheme"_a = "pas", "blocks"_a = 0);

    const auto define_for_air = [&](const auto&... arguments) {
        m.def("choose_air_qam_format", checked(&choose_air_qam_format, arguments...), arguments...,
              "Returns the best qam_format for the modem. With the power_limit 'peak', snr_db is "
              "what a "
              "receiver shows for the default signal at the same transmit gain. With 'mean', it is "
              "the "
              "Es/N0 of the signal as sent. scheme and blocks are as in choose_qam_format.");
    };
    define_for_air("snr_db"_a, "power_limit"_a = "peak", "scheme"_a = "pas", "blocks"_a = 0);

    // As in burst_level.h: the limit that is used, its powers, and the default signal's level.
    m.def("_qam_level", [](const qam_format& link) {
        const double limit_db = peak_limit_db_of(link);
        const reduced_powers left = powers_at(link, limit_db);
        return py::make_tuple(limit_db, left.sent, left.symbols, left.distortion,
                              unreached_peak_limit_db(), largest_sample);
    });
}

} // namespace gr::shaping
