// SPDX-License-Identifier: GPL-3.0-or-later
// What the families of quasi-cyclic codes share.
#pragma once

#include "ldpc/code_structure.h"

namespace gr::shaping {

struct lifted_matrix {
    size_t z = 0;
    size_t groups = 0; // those of the data come first, and then one for each layer
    std::vector<std::vector<circulant>> layers;
    size_t shortened_from = 0; // lanes of the data that are always 0
    size_t shortened = 0;
    size_t punctured = 0; // the last lanes
};

// Without an encoder if it has no circulant_plan.
code_structure lifted_code(const std::string& name, lifted_matrix matrix);

// The numbers of a table, line by line. A semicolon ends a line, and a - stands for -1.
std::vector<std::vector<int>> table_lines(const char* text);

} // namespace gr::shaping
