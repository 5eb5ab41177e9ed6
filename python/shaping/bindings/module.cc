// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

PYBIND11_MODULE(shaping_python, m)
{
    // These register our base classes.
    pybind11::module_::import("gnuradio.gr");
    pybind11::module_::import("gnuradio.fec");
    m.attr("__version__") = SHAPING_VERSION;
    gr::shaping::bind_codes(m);
    gr::shaping::bind_decoder(m);
    gr::shaping::bind_transport(m);
    gr::shaping::bind_matchers(m);
    gr::shaping::bind_core(m);
    gr::shaping::bind_qam(m);
    gr::shaping::bind_links(m);
    gr::shaping::bind_blocks(m);
    gr::shaping::bind_link_station(m);
    gr::shaping::bind_air(m);
    gr::shaping::bind_radio_feeder(m);
    gr::shaping::bind_station(m);
    gr::shaping::bind_streams(m);
    gr::shaping::bind_theory(m);
    gr::shaping::bind_simulation(m);
}
