// SPDX-License-Identifier: GPL-3.0-or-later
// What the library knows of a code, behind the public ldpc_code.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::shaping {

// Columns are in the order of sending. The punctured ones follow the sent ones.
struct parity_matrix {
    size_t columns = 0;
    size_t punctured = 0;
    std::vector<std::vector<uint32_t>> rows; // the columns of each check, ascending

    size_t sent() const { return columns - punctured; }
};

// Check i of the layer includes lane (i + shift) mod z of the group.
struct circulant {
    uint32_t group;
    uint32_t shift;
    bool open = false; // check 0 is not connected: the corner of a staircase
};

// The matrix as layers of z checks over groups of z columns.
struct circulant_form {
    size_t z = 0;
    // The column in each lane of each group. A shortened lane, always 0, has the number
    // parity_matrix::columns.
    std::vector<uint32_t> column;
    std::vector<std::vector<circulant>> layers;
};

class check_encoder
{
public:
    virtual ~check_encoder() = default;

    // The sent check bits, in the order of their columns. Reads the lowest bit of each data byte.
    virtual void encode(const uint8_t* data, uint8_t* checks) const = 0;
};

struct code_structure {
    std::string name;
    size_t k = 0;
    parity_matrix matrix;
    circulant_form circulants;
    std::unique_ptr<const check_encoder> encoder;
};

} // namespace gr::shaping
