// SPDX-License-Identifier: GPL-3.0-or-later
// The LDPC code of 5G NR before rate matching: 3GPP TS 38.212, 5.2.2 and 5.3.2.
#pragma once

#include "ldpc/code_structure.h"

#include <bitset>

namespace gr::shaping {

// The choice of 6.2.2 and 7.2.2, from the payload without its CRC and the target rate.
int nr_base_graph(size_t payload_bits, double rate);

// Its codeword is the data from bit 2Z on, without filler bits, and then Z check bits for each row.
struct nr_mother_code {
    using row_set = std::bitset<46>;
    // Every later row has check bits of its own, so it can be left out where those are not sent.
    static constexpr size_t core_rows = 4;

    static size_t most_data_bits(int graph) { return graph == 1 ? 8448 : 3840; }

    // With the smallest lifting size that holds the bits, of which there are most_data_bits() at
    // most.
    nr_mother_code(int base_graph, size_t data_bits);

    size_t rows() const { return graph == 1 ? 46 : 42; }
    size_t data_columns() const { return graph == 1 ? 22 : 10; }
    size_t filler_bits() const { return data_columns() * z - k; }
    size_t sent_data() const { return k - std::min(2 * z, k); }
    size_t n() const { return sent_data() + rows() * z; }

    // The code of the first `length` bits of the codeword, which starts again after its end.
    code_structure first_bits(const std::string& name, size_t length) const;

    // The code of those rows, the core among them. Its codeword lacks the check bits of the others,
    // and ends after `length` bits, in the core or in the last row.
    code_structure with_rows(const std::string& name, row_set kept, size_t length) const;

    int graph;
    size_t k;
    size_t z = SIZE_MAX;
    size_t set = 0; // of lifting sizes
};

} // namespace gr::shaping
