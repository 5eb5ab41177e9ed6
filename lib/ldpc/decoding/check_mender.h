// SPDX-License-Identifier: GPL-3.0-or-later
// Ends the decoding of a frame that breaks only a few checks, by updating those checks alone.
//
// The last iterations on a long code correct a handful of bits each. Here each broken check sends
// new messages, and a bit that changes its sign turns all of its checks. That is still belief
// propagation, in another order, so whole iterations can go on from wherever it ends.
#pragma once

#include "ldpc/decoding/schedule.h"

namespace gr::shaping {

class check_mender
{
public:
    // The 8-bit state of a circulant_pass between iterations.
    struct state {
        int8_t* beliefs;
        int8_t* messages;
        const int8_t* parity;
    };

    // Check i of its layer has the belief at slot + (start + i) mod z.
    struct edge {
        uint32_t slot;
        uint32_t start;
    };

    // The `edges` are those of the plan, which must outlive it. The pass works on `span` checks in
    // a step, which is a power of 2.
    check_mender(const schedule& plan, std::vector<edge> edges, size_t z, size_t span);

    void forget() { d_queue.clear(); }
    void add_broken(size_t layer, size_t lane)
    {
        d_queue.push_back({static_cast<uint32_t>(layer), static_cast<uint32_t>(lane)});
    }
    size_t broken() const { return d_queue.size(); }

    // Whether that many broken checks in the first `layers` leave hope of saving time.
    bool is_worthwhile(size_t broken, size_t layers) const;

    // All broken checks must have been added. Returns whether none is left.
    bool mend(const state& pass);

private:
    struct check {
        uint32_t layer;
        uint32_t lane;
    };

    // One of the layers that a group is in.
    struct neighbour {
        uint32_t layer;
        uint32_t start;
        bool open;
    };

    uint8_t& flag(check c) { return d_is_broken[size_t{c.layer} * d_z + c.lane]; }
    void update(const state& pass, check c);
    void turn_checks_of(uint32_t group, uint32_t place);

    const schedule& d_plan;
    const std::vector<edge> d_edges;
    const uint32_t d_z;
    const size_t d_span;
    const size_t d_steps;
    std::vector<std::vector<neighbour>> d_neighbours; // by group
    std::vector<uint8_t> d_is_broken;                 // all 0 between calls
    std::vector<check> d_queue;
    size_t d_left = 0; // broken checks
};

} // namespace gr::shaping
