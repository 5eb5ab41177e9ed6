// SPDX-License-Identifier: GPL-3.0-or-later
#include "arguments.h"

#include <gnuradio/shaping/radio_feeder_cc.h>

namespace gr::shaping {

void bind_radio_feeder(py::module_& m)
{
    checked_class<radio_feeder_cc, gr::block, gr::basic_block, radio_feeder_cc::sptr>(
        m, "radio_feeder_cc", "Goes before a radio's sink, so that bursts leave the radio whole.")
        .init(&radio_feeder_cc::make, py::arg("sample_rate"));
}

} // namespace gr::shaping
