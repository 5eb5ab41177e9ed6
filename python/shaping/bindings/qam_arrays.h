// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bindings.h"

#include <gnuradio/shaping/qam_format.h>

namespace gr::shaping {

// Adds the members that work on arrays to the class that bind_qam() has made.
void bind_qam_arrays(py::module_& m,
                     py::class_<qam_format, chain_format, qam_format::sptr>& format);

} // namespace gr::shaping
