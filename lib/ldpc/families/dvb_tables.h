// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <vector>

namespace gr::shaping {

struct dvb_table {
    const char* name;
    uint32_t k;               // not a multiple of 360 if the first group is shortened
    uint32_t checks;          // before puncturing
    uint32_t puncture_period; // check bits 0, period, 2 period ... are not sent,
    uint32_t punctured;       // until this many are gone
    const char* addresses;    // one row per group of 360 data bits, each ended by ';'
};

const std::vector<dvb_table>& dvb_tables();

} // namespace gr::shaping
