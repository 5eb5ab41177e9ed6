// SPDX-License-Identifier: GPL-3.0-or-later
#include "arguments.h"

#include <gnuradio/shaping/link_station_cc.h>

namespace gr::shaping {

void bind_link_station(py::module_& m)
{
    using namespace py::literals;
    checked_class<link_station_cc, gr::block, gr::basic_block, link_station_cc::sptr>(
        m, "link_station_cc",
        "One end of a two-way link, with one sample out for each that comes in. PDUs on the port "
        "pdus reach the other station once and in order. lead_s of silence come first.")
        .init(&link_station_cc::make, "sample_rate"_a = 2e6, "samples_per_chip"_a = 4,
              "call"_a = "", "lead_s"_a = 0.02)
        .def("status", &link_station_cc::status, "The latest dict from the port status.");
}

} // namespace gr::shaping
