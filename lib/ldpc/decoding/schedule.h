// SPDX-License-Identifier: GPL-3.0-or-later
// The order of work for a layered decoder on a quasi-cyclic code, for any arithmetic and CPU.
//
// Each group of columns has a slot in memory. A layer leaves the slot rotated the way that its
// checks saw it, so all stores are aligned, and the next reader adds the difference of the two
// shifts to its address. Between iterations every slot is "at rest", in the rotation of its last
// writer.
#pragma once

#include "ldpc/code_structure.h"

#include <optional>

namespace gr::shaping {

struct schedule {
    // A slot, from lane `start` on, cyclically.
    struct view {
        uint32_t slot;
        uint32_t start;
    };

    struct edge {
        view read; // during an iteration
        view rest; // between iterations
        uint32_t write_slot;
    };

    // A second circulant on a group that the layer already has. It writes to a spare slot, and
    // what it changed is added to the group after the layer.
    struct repeat {
        view before; // a copy of the group, in the rotation that the layer leaves it in
        view after;  // what the circulant wrote, in that rotation too
        uint32_t slot;
    };

    struct layer {
        std::vector<edge> edges;
        std::vector<view> known; // groups that left the graph and only set the parity
        std::vector<repeat> repeats;
        std::optional<size_t> open_edge;  // its check 0 is not connected
        std::optional<size_t> open_known; // likewise
    };

    struct group {
        uint32_t rotation = 0; // at rest, lane i of the slot is lane i + rotation of the group
        uint32_t lowest_column = 0;
        bool known = false;
        bool contiguous = false; // its columns are consecutive
    };

    // The last groups, if they take turns column by column, as the check bits of a staircase do.
    struct interleaving {
        size_t first_group;
        size_t groups;
    };

    // With known_checks, groups that hold only sent check bits leave the graph.
    schedule(const code_structure& code, bool known_checks);

    std::vector<group> groups; // group g has slot g
    std::vector<layer> layers;
    interleaving interleaved;
    size_t slots = 0;
    size_t edges = 0;
    size_t max_degree = 0;
};

} // namespace gr::shaping
