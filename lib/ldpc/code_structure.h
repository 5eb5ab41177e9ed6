// SPDX-License-Identifier: GPL-3.0-or-later
// What the library knows of a code, behind the public ldpc_code.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::shaping {

// The columns are the data bits, then the check bits that are sent, then the punctured ones.
struct parity_matrix {
    size_t columns = 0;
    size_t punctured = 0;
    // The columns of each check, ascending. A family may leave them to its circulants.
    std::vector<std::vector<uint32_t>> rows;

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
    size_t z = 0; // 0 if the matrix has no such form
    // The column in each lane of each group. A shortened lane, always 0, has the number
    // parity_matrix::columns.
    std::vector<uint32_t> column;
    std::vector<std::vector<circulant>> layers;

    // The columns of one check, ascending, in a matrix of `columns`.
    std::vector<uint32_t> row(size_t layer, size_t lane, size_t columns) const;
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
    double gap_db = 0.55; // roughly, from capacity to the limit of an endless code of this kind
    parity_matrix matrix;
    circulant_form circulants;
    std::unique_ptr<const check_encoder> encoder;
    // For each column, its number in the user's matrix; empty if that is the same.
    std::vector<uint32_t> listed_column;
    // For each sent column, its place in a codeword; empty if that is the same. Ascends within the
    // data bits and within the check bits.
    std::vector<uint32_t> wire;
    std::vector<uint32_t> run_ends; // of the runs of consecutive places in `wire`, which are few

    size_t checks() const
    {
        return matrix.rows.empty() ? circulants.layers.size() * circulants.z : matrix.rows.size();
    }

    std::vector<uint32_t> column_degrees() const;

    // With its rows.
    parity_matrix whole_matrix() const;

    size_t place_of(size_t column) const { return wire.empty() ? column : wire[column]; }
    bool is_sent_check(size_t column) const { return column >= k && column < matrix.sent(); }

    bool carries_data(size_t place) const
    {
        return wire.empty() ? place < k : std::binary_search(wire.begin(), wire.begin() + k, place);
    }

    // The soft bits of a codeword in the order of the columns: themselves, or a copy in `room`.
    const float* by_column(const float* llrs, std::vector<float>& room) const
    {
        room.resize(wire.size());
        size_t column = 0;
        for (const uint32_t end : run_ends) {
            std::copy_n(llrs + wire[column], end - column, &room[column]);
            column = end;
        }
        return wire.empty() ? llrs : room.data();
    }
};

} // namespace gr::shaping
