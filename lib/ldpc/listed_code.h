// SPDX-License-Identifier: GPL-3.0-or-later
// Between a user's matrix and a code.
#pragma once

#include "ldpc/code_structure.h"
#include "ldpc/listed_matrix.h"

namespace gr::shaping {

code_structure listed_code(const std::string& name, const listed_matrix& matrix);

// With its columns in their first order.
listed_matrix listing(const code_structure& code);

} // namespace gr::shaping
