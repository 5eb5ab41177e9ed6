// SPDX-License-Identifier: GPL-3.0-or-later
// Codes of the DVB kind: groups of data bits feed an accumulator at regularly spaced addresses.
#pragma once

#include "ldpc/code_structure.h"

namespace gr::shaping {

// Bit i of group g enters the checks (address + i * checks / z) mod checks, for each address of
// row g. Check r also includes check bits r and r - 1.
struct staircase_table {
    size_t z = 0;
    size_t checks = 0;
    size_t shortened = 0;            // leading bits of the first group that are 0 and not sent
    std::vector<uint32_t> punctured; // check bits that are not sent, ascending
    std::vector<std::vector<uint32_t>> addresses;
};

// Without those of the check bits.
std::vector<std::vector<circulant>> data_circulants(const staircase_table& table);

code_structure staircase_code(const std::string& name, const staircase_table& table);

} // namespace gr::shaping
