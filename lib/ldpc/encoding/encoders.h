// SPDX-License-Identifier: GPL-3.0-or-later
// An encoder for each kind of structure.
#pragma once

#include "ldpc/encoding/elimination.h"
#include "ldpc/staircase.h"

namespace gr::shaping {

std::unique_ptr<const check_encoder> make_staircase_encoder(const staircase_table& table);

// Null if the code has no circulant_plan.
std::unique_ptr<const check_encoder> make_circulant_encoder(const code_structure& code,
                                                            bool even = false);

// For any matrix, a bit at a time.
std::unique_ptr<const check_encoder> make_eliminating_encoder(elimination solver,
                                                              const code_structure& code);

} // namespace gr::shaping
