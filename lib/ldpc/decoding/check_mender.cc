// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/decoding/check_mender.h"

#include "common/bits.h"

#include <cstdlib>

namespace gr::shaping {

check_mender::check_mender(const schedule& plan, std::vector<edge> edges, size_t z, size_t span)
    : d_plan(plan), d_edges(std::move(edges)), d_z(z), d_span(span), d_steps(divide_up(z, span)),
      d_neighbours(plan.groups.size()), d_is_broken(plan.layers.size() * z)
{
    for (uint32_t l = 0; l < plan.layers.size(); ++l) {
        const schedule::layer& layer = plan.layers[l];
        for (size_t e = 0; e < layer.edges.size(); ++e)
            d_neighbours[layer.edges[e].group].push_back(
                {l, d_edges[layer.first_edge + e].start, layer.open_edge == e});
    }
}

bool check_mender::is_worthwhile(size_t broken, size_t layers) const
{
    // An update costs as much as some 150 checks do in an iteration, and may have to be repeated.
    constexpr size_t checks_per_update = 300;
    constexpr size_t for_chance = 4; // layers
    return broken * checks_per_update <= d_z * (layers + for_chance);
}

bool check_mender::mend(const state& pass)
{
    for (const check c : d_queue)
        flag(c) = 1;
    d_left = d_queue.size();
    const size_t most = 3 * d_left + 16;
    for (size_t i = 0; i < d_queue.size() && i < most; ++i) {
        const check c = d_queue[i];
        if (flag(c) == 0)
            continue;
        update(pass, c);
        if (flag(c) != 0)
            d_queue.push_back(c);
    }
    for (const check c : d_queue)
        flag(c) = 0;
    return d_left == 0;
}

void check_mender::update(const state& pass, check c)
{
    const schedule::layer& layer = d_plan.layers[c.layer];
    const size_t degree = layer.edges.size();
    const edge* const edges = d_edges.data() + layer.first_edge;
    const size_t span = d_span;
    const uint32_t z = d_z;
    const size_t within = c.lane & (span - 1);
    int8_t* const messages =
        pass.messages + layer.first_edge * d_steps * span + (c.lane - within) * degree + within;
    const size_t skipped = c.lane == 0 ? layer.open_edge.value_or(degree) : degree;
    const auto place = [&](size_t e) {
        const uint32_t lane = edges[e].start + c.lane;
        return lane < z ? lane : lane - z;
    };
    const auto input = [&](size_t e) {
        return pass.beliefs[edges[e].slot + place(e)] - messages[e * span];
    };

    int parity = pass.parity[c.layer * d_steps * span + c.lane] < 0 ? -1 : 0;
    // A size above the number of its edge, so that a minimum finds both without a branch.
    uint64_t least = UINT64_MAX, second = UINT64_MAX;
    for (size_t e = 0; e < degree; ++e) {
        if (e == skipped)
            continue;
        const int x = input(e);
        parity ^= x;
        const uint64_t key = static_cast<uint64_t>(std::abs(x)) << 32 | e;
        second = std::min(second, std::max(least, key));
        least = std::min(least, key);
    }
    if (least == UINT64_MAX)
        return;

    // Offset min-sum, in the steps of byte_lanes.
    const auto send = [&](size_t e, uint64_t weakest_other) {
        const int x = input(e);
        const int size = static_cast<int>(std::clamp<uint64_t>(weakest_other >> 32, 2, 65)) - 2;
        const int belief = std::clamp(x + ((parity ^ x) < 0 ? -size : size), -127, 127);
        int8_t* const at = pass.beliefs + edges[e].slot + place(e);
        const bool turned = (*at ^ belief) < 0;
        messages[e * span] = static_cast<int8_t>(belief - x);
        *at = static_cast<int8_t>(belief);
        if (place(e) < span)
            at[z] = *at;
        if (turned)
            turn_checks_of(layer.edges[e].group, place(e));
    };
    const size_t weakest = least & UINT32_MAX;
    send(weakest, second);
    for (size_t e = 0; e < degree && flag(c) != 0; ++e)
        if (e != skipped && e != weakest)
            send(e, least);
}

void check_mender::turn_checks_of(uint32_t group, uint32_t place)
{
    for (const neighbour& next : d_neighbours[group]) {
        const check c{next.layer, place - next.start + (place < next.start ? d_z : 0)};
        if (next.open && c.lane == 0)
            continue;
        if ((flag(c) ^= 1) != 0) {
            d_queue.push_back(c);
            ++d_left;
        } else {
            --d_left;
        }
    }
}

} // namespace gr::shaping
