// SPDX-License-Identifier: GPL-3.0-or-later
// Circulants over GF(2), as polynomials modulo x^z - 1. x stands for a shift by one.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace gr::shaping {

using polynomial = std::vector<uint8_t>; // z coefficients
using polynomial_matrix = std::vector<std::vector<polynomial>>;

// sum += x^shift term
void add_shifted(polynomial& sum, const polynomial& term, size_t shift);

// Nothing if it is singular, or if some column has no entry that is invertible by itself.
std::optional<polynomial_matrix> inverse_of(polynomial_matrix matrix);

} // namespace gr::shaping
