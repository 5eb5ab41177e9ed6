// SPDX-License-Identifier: GPL-3.0-or-later
#include "arguments.h"

#include <gnuradio/shaping/radio_feeder_cc.h>

#include "blocks/radio_guard.h"

namespace gr::shaping {
namespace {

constexpr auto feeder_doc =
    R"(A GNU Radio block that goes directly before a radio's sink, so that bursts are sent
whole.

Drivers send only full buffers, so this block adds zeros after a burst that no other
follows. When its input ends, it waits until the radio has sent everything. Leave the
sink's length tag empty.)";

} // namespace

void bind_radio_feeder(py::module_& m)
{
    checked_class<radio_feeder_cc, gr::block, gr::basic_block, radio_feeder_cc::sptr>(
        m, "radio_feeder_cc", feeder_doc)
        .init("`sample_rate` is that of the radio, in Hz.", &radio_feeder_cc::make,
              py::arg("sample_rate"))
        .def("_feed_while_draining", &radio_feeder_cc::feed_while_draining);

    py::class_<radio_guard, gr::block, gr::basic_block, radio_guard::sptr>(m, "_radio_guard")
        .def(py::init(&radio_guard::make), py::arg("radio").none(false))
        .def("failure", &radio_guard::failure)
        .def("warnings", &radio_guard::warnings)
        .def("overflows", &radio_guard::overflows);
}

} // namespace gr::shaping
