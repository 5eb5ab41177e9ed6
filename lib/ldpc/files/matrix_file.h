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

// alist has no place for puncturing, so it goes into a first line that starts like this. The
// numbers that follow are the version of that line, and the columns.
constexpr std::string_view puncturing_note = "# gr-shaping punctured v";

} // namespace gr::shaping
