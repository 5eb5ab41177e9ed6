// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/qam_points.h"
namespace gr::shaping {
const std::vector<qam_point> qam_points = {{"uniform", "qpsk", "dvbs2-1/4", 0.5, -2.2}};
}
