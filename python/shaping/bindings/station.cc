// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include "mac/kiss.h"
#include "mac/station.h"

#include <pybind11/complex.h>

#include <cmath>
#include <string_view>

namespace gr::shaping {
namespace {

using namespace py::literals;
using sample_array = py::array_t<sample, py::array::c_style | py::array::forcecast>;

const uint8_t* data_of(std::string_view bytes)
{
    return reinterpret_cast<const uint8_t*>(bytes.data());
}

py::bytes bytes_of(const std::vector<uint8_t>& data)
{
    return {reinterpret_cast<const char*>(data.data()), data.size()};
}

std::optional<double> if_measured(double value)
{
    return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

py::dict dict_of(const direction_status& way)
{
    return py::dict("snr_db"_a = if_measured(way.snr_db), "mode"_a = way.mode, "rate"_a = way.rate,
                    "goodput_bps"_a = way.goodput_bps, "frames"_a = way.frames,
                    "bytes"_a = way.bytes, "retransmissions"_a = way.retransmissions,
                    "dropped"_a = way.dropped);
}

py::dict status_of(const station& self)
{
    const link_status now = self.status();
    return py::dict("connected"_a = now.connected, "peer_call"_a = now.peer_call,
                    "sending"_a = dict_of(now.sending), "receiving"_a = dict_of(now.receiving),
                    "round_trip_s"_a = if_measured(now.round_trip_s),
                    "queued_bytes"_a = now.queued_bytes, "foreign_packets"_a = now.foreign_packets);
}

std::unique_ptr<station> make_station(double sample_rate, double samples_per_chip,
                                      const std::string& call, double queue_s)
{
    station_settings settings;
    settings.sample_rate = sample_rate;
    settings.samples_per_chip = samples_per_chip;
    settings.call = call;
    settings.queue_s = queue_s;
    return without_gil([&] { return std::make_unique<station>(settings); });
}

sample_array exchange(station& self, const sample_array& heard)
{
    sample_array sent(heard.size());
    const sample* in = heard.data();
    sample* out = sent.mutable_data();
    const auto count = static_cast<size_t>(heard.size());
    without_gil([&] { self.exchange(in, out, count); });
    return sent;
}

} // namespace

void bind_station(py::module_& m)
{
    py::class_<station>(m, "_station")
        .def(py::init(&make_station), "sample_rate"_a, "samples_per_chip"_a, "call"_a, "queue_s"_a)
        .def("exchange", &exchange, "heard"_a)
        .def(
            "offer",
            [](station& self, std::string_view frame) {
                return self.offer(data_of(frame), frame.size());
            },
            "frame"_a)
        .def("take_frame",
             [](station& self) -> std::optional<py::bytes> {
                 const auto frame = self.take_frame();
                 return frame ? std::optional(bytes_of(*frame)) : std::nullopt;
             })
        .def("status", &status_of)
        .def("set_lead", &station::set_lead, "samples"_a);

    py::class_<kiss_parser>(m, "_kiss_parser")
        .def(py::init([] { return kiss_parser(station::most_frame_bytes); }))
        .def(
            "parse",
            [](kiss_parser& self, std::string_view data) {
                py::list frames;
                for (const auto& frame : self.parse(data_of(data), data.size()))
                    frames.append(bytes_of(frame));
                return frames;
            },
            "data"_a)
        .def("rejected", &kiss_parser::rejected);

    m.def(
        "_kiss_encode",
        [](std::string_view frame) { return bytes_of(kiss_encode(data_of(frame), frame.size())); },
        "frame"_a);
}

} // namespace gr::shaping
