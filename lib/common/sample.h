// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>

namespace gr::shaping {

// I and Q of a sample, a chip or a symbol. It is the same type as gr_complex.
using sample = std::complex<float>;

} // namespace gr::shaping
