// SPDX-License-Identifier: GPL-3.0-or-later
// Finds the regularity in a matrix that lets whole vectors be loaded at once.
#pragma once

#include "ldpc/listed_matrix.h"
#include "ldpc/staircase.h"

#include <optional>

namespace gr::shaping {

// The largest circulants that the matrix is made of; z is 0 if there are none worth using.
circulant_form find_circulants(const listed_matrix& matrix);

std::optional<staircase_table> find_staircase(const listed_matrix& matrix);

} // namespace gr::shaping
