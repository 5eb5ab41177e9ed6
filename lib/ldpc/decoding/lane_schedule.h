// SPDX-License-Identifier: GPL-3.0-or-later
// The order of work for decoding a frame in each SIMD lane. It is that of a lone frame, check by
// check, so a frame gives the same result either way.
#pragma once

#include "ldpc/code_structure.h"

namespace gr::shaping {

struct lane_schedule {
    // Iterations that a short code spends on its first rule, whatever their progress. More save
    // frames a second start, and keep those that need a better rule waiting.
    static constexpr int iterations = 14;
    // All of them are taken for the iteration with this number.
    static constexpr size_t age = 3;

    // Whether the code is short enough to gain from it.
    static bool suits(const code_structure& code);

    explicit lane_schedule(const code_structure& code);

    // A belief that the layer has twice is read from a copy, and one result goes to another cell.
    struct repeat {
        uint32_t cell;
        uint32_t before;
        uint32_t after;
    };

    struct layer {
        size_t checks;
        size_t degree;
        std::vector<repeat> repeats;
    };

    std::vector<layer> layers;
    // The cell of each edge: to read, to write, and between iterations.
    std::vector<uint32_t> read;
    std::vector<uint32_t> write;
    std::vector<uint32_t> rest;
    size_t inputs = 0; // the first cells: the columns, and then known zeros
    size_t cells = 0;
    size_t max_degree = 0;

private:
    void add_rows(const code_structure& code);
    void add_circulants(const code_structure& code);
};

} // namespace gr::shaping
