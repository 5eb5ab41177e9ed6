// SPDX-License-Identifier: GPL-3.0-or-later
// The order of work for a layered decoder on a code without structure, for any arithmetic and CPU.
#pragma once

#include "ldpc/code_structure.h"

namespace gr::shaping {

// Every edge has a cell, in which its layer leaves the column's new belief. So a layer stores whole
// vectors, and the next one with that column gathers it from there. Between iterations a belief is
// "at rest", in the cell of its column's last edge. Before the first, it is in cell number
// `column`.
struct gather_schedule {
    static constexpr size_t max_checks = 64;
    static constexpr size_t group = 16; // beliefs are gathered this many at a time

    // Checks that share no column, so that they can be updated side by side.
    struct layer {
        std::vector<uint32_t> rows;
        size_t degree = 0;
        size_t pitch = 0;      // cells from one edge of a check to the next
        size_t first_edge = 0; // in the tables, and in the cells after column_cells
    };

    // With known_checks, the sent check bits leave the graph. A pitch is a multiple of `lanes`.
    gather_schedule(const code_structure& code, bool known_checks, size_t lanes);

    std::vector<layer> layers;
    size_t max_degree = 0;
    // These come first. The one after the last column is a known 0 that fills gaps.
    size_t column_cells = 0;
    size_t cells = 0;

    // Tables of cells to gather. Loads limit the speed, so where two numbers fit a word, it holds
    // two.
    struct tables {
        std::vector<uint32_t> read;    // for each edge, where its belief is during an iteration
        std::vector<uint32_t> rest;    // and before that iteration
        std::vector<uint32_t> columns; // for each column, where it is before that iteration
    };
    bool paired = false;
    tables first;
    tables later;
};

} // namespace gr::shaping
