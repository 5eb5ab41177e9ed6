// SPDX-License-Identifier: GPL-3.0-or-later
#include "arguments.h"

#include <gnuradio/shaping/link_station_cc.h>

namespace gr::shaping {
namespace {

constexpr auto station_doc =
    R"(A GNU Radio block that is one end of a two-way link.

It puts out one sample for each sample that comes in. The bytes of a PDU on the input
'pdus' leave the other station's output 'pdus' once and in order, or are counted as
dropped.)";

constexpr auto make_station_doc =
    R"(Args:
    sample_rate: The sample rate in Hz.
    samples_per_chip: The samples per chip, from 2 to 128. Both ends need the same chip
        rate.
    call: The call sign of this station, in up to 32 printable ASCII characters.
    lead_s: The seconds of silence that are put out first, up to 10. They keep a radio's
        sink from running dry, and add to the round trip.)";

} // namespace

void bind_link_station(py::module_& m)
{
    using namespace py::literals;
    checked_class<link_station_cc, gr::block, gr::basic_block, link_station_cc::sptr>(
        m, "link_station_cc", station_doc)
        .init(make_station_doc, &link_station_cc::make, "sample_rate"_a = 2e6,
              "samples_per_chip"_a = 4, "call"_a = "", "lead_s"_a = 0.02)
        .def("status", &link_station_cc::status,
             "Returns the latest PMT dict that was published on the port 'status'.");
}

} // namespace gr::shaping
