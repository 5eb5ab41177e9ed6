// SPDX-License-Identifier: GPL-3.0-or-later
// The order of work for a layered decoder on a quasi-cyclic code, for any arithmetic and CPU.
#pragma once

#include "ldpc/code_structure.h"

#include <optional>

namespace gr::shaping {

struct schedule {
    // Check i of the layer includes lane (i + shift) mod z of the group.
    struct edge {
        uint32_t group;
        uint32_t shift;
        // The group again, unless the layer has had it already. Then it is a spare one, the group
        // is copied to the next, and their difference is added to the group after the layer.
        uint32_t target;
        uint32_t previous = 0; // the shift of the last layer to write the group, cyclically
        bool first = false;    // no earlier layer has the group
    };

    struct layer {
        std::vector<edge> edges;
        // Those of them with a spare target, and the shift that the layer leaves their group with.
        std::vector<std::pair<size_t, uint32_t>> repeats;
        std::vector<edge> known;          // groups that left the graph and only set the parity
        std::optional<size_t> open_edge;  // its check 0 is not connected
        std::optional<size_t> open_known; // likewise
        size_t first_edge = 0;            // among those of all layers
    };

    struct group {
        uint32_t lowest_column = 0;
        uint32_t degree = 0;
        uint32_t rotation = 0; // the shift of its last writer
        bool known = false;
        bool contiguous = false; // its columns are consecutive, and all sent or all punctured
    };

    // The last groups, if they take turns column by column, as the check bits of a staircase do.
    struct interleaving {
        size_t first_group;
        size_t groups;
    };

    // With known_checks, groups that hold only sent check bits leave the graph.
    schedule(const code_structure& code, bool known_checks);

    std::vector<group> groups;
    std::vector<layer> layers;
    interleaving interleaved;
    // The groups are short or their columns scattered, so that all soft bits are best quantized in
    // one go, and sorted afterwards.
    bool loads_by_column = false;
    size_t spares = 0; // numbered after the groups
    size_t edges = 0;
    size_t max_degree = 0;
};

} // namespace gr::shaping
