// SPDX-License-Identifier: GPL-3.0-or-later
// What the library knows of a code, behind the public ldpc_code.
#pragma once

#include <gnuradio/shaping/api.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::shaping {

// The columns are the data bits, sent or not, then the check bits that are sent, then the punctured
// ones.
struct parity_matrix {
    size_t columns = 0;
    size_t punctured = 0;
    // The columns of each check, ascending. A family may leave them to its circulants.
    std::vector<std::vector<uint32_t>> rows;

    // With the data bits that are not.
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

// Consecutive columns, at consecutive places of a codeword.
struct wire_run {
    uint32_t column;
    uint32_t place;
    uint32_t count;
    bool again = false; // they have had a place before
};

struct code_family;

struct code_structure {
    std::string name;
    const code_family* family = nullptr; // if it is built in
    size_t k = 0;
    double gap_db = 0.55; // roughly, from capacity to the limit of an endless code of this kind
    parity_matrix matrix;
    circulant_form circulants;
    std::unique_ptr<const check_encoder> encoder;
    // For each column, its number in the user's matrix; empty if that is the same.
    std::vector<uint32_t> listed_column;
    // By ascending place; empty if places and columns are the same. The check bits ascend.
    std::vector<wire_run> wire;
    size_t unsent_data = 0;
    size_t repeated = 0;
    size_t padding = 0;      // zeros at the end of a codeword
    bool names_data = false; // its data columns need not be those of the rule in docs/codes.md
    // Dense checks that every codeword satisfies too, and no decoder uses.
    std::vector<std::vector<uint32_t>> dense_rows;

    size_t n() const { return matrix.sent() - unsent_data + repeated + padding; }

    // Refuses a code whose codeword is not its data bits and n - k check bits, each once.
    void require_separable(const char* purpose) const;

    size_t checks() const
    {
        return matrix.rows.empty() ? circulants.layers.size() * circulants.z : matrix.rows.size();
    }

    std::vector<uint32_t> column_degrees() const;

    // With its rows.
    parity_matrix whole_matrix() const;

    bool is_sent_check(size_t column) const { return column >= k && column < matrix.sent(); }

    SHAPING_API bool carries_data(size_t place) const;
    SHAPING_API size_t sent_data() const; // such places

    // The soft bits of a codeword in the order of the columns: themselves, or a copy in `room`.
    const float* by_column(const float* llrs, std::vector<float>& room) const;
};

} // namespace gr::shaping
