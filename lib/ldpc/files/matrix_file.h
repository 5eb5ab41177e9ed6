// SPDX-License-Identifier: GPL-3.0-or-later
// Parity-check matrices in text files. docs/codes.md has the formats.
#pragma once

#include "ldpc/files/number_lines.h"
#include "ldpc/listed_matrix.h"

namespace gr::shaping {

// Tells an alist from a base matrix by its first line. Errors start with `name` and the line.
listed_matrix read_matrix(std::istream& text, const std::string& name);

listed_matrix read_alist(number_lines& lines);
listed_matrix read_base_matrix(number_lines& lines);

std::string alist_text(const listed_matrix& matrix);

// Refuses, on the current line, a size that is not allowed.
void check_size(const number_lines& lines, int64_t rows, int64_t columns, uint64_t ones = 0);

// The formats have no place for these, so they go into first lines that start like this. The
// numbers that follow are the version of the line, and columns from 1: each punctured one, or the
// first and last of each run of data bits.
constexpr std::string_view puncturing_note = "# gr-shaping punctured v";
constexpr std::string_view data_note = "# gr-shaping data v";

} // namespace gr::shaping
