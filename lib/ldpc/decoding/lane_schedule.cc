// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/decoding/lane_schedule.h"

#include "ldpc/decoding/gather_schedule.h"
#include "ldpc/decoding/schedule.h"

#include <numeric>

namespace gr::shaping {

// Larger circulants fill the lanes by themselves, and more edges leave the second cache.
bool lane_schedule::suits(const code_structure& code)
{
    if (code.circulants.z > 64 || code.matrix.columns > 4096)
        return false;
    for (const auto& layer : code.circulants.layers)
        if (std::any_of(layer.begin(), layer.end(), [](const circulant& c) { return c.open; }))
            return false;
    const auto degrees = code.column_degrees();
    return std::accumulate(degrees.begin(), degrees.end(), size_t{0}) <= 16384;
}

lane_schedule::lane_schedule(const code_structure& code) : inputs(code.matrix.columns)
{
    if (code.circulants.z > 0)
        add_circulants(code);
    else
        add_rows(code);
    for (const layer& l : layers)
        max_degree = std::max(max_degree, l.degree);
}

// A known zero fills up the shorter checks of a layer.
void lane_schedule::add_rows(const code_structure& code)
{
    const auto zero = static_cast<uint32_t>(inputs++);
    cells = inputs + 1;
    for (const auto& from : gather_schedule(code, false, 1).layers) {
        if (from.degree == 0)
            continue;
        layers.push_back({from.rows.size(), from.degree, {}});
        for (const uint32_t r : from.rows) {
            const auto& row = code.matrix.rows[r];
            for (size_t e = 0; e < from.degree; ++e) {
                read.push_back(e < row.size() ? row[e] : zero);
                write.push_back(e < row.size() ? row[e] : zero + 1);
            }
        }
    }
    rest = read;
}

void lane_schedule::add_circulants(const code_structure& code)
{
    const schedule plan(code, false);
    const size_t z = code.circulants.z;
    std::vector<uint32_t> cell = code.circulants.column; // by group and lane
    for (uint32_t& c : cell)
        if (c == code.matrix.columns)
            c = inputs++;
    cells = inputs;
    while (cell.size() < (plan.groups.size() + plan.spares) * z)
        cell.push_back(cells++);

    for (const schedule::layer& from : plan.layers) {
        if (from.edges.empty())
            continue;
        layer& next = layers.emplace_back(layer{z, from.edges.size(), {}});
        std::vector<uint32_t> source(plan.groups.size());
        std::iota(source.begin(), source.end(), 0);
        for (const auto& [index, rotation] : from.repeats) {
            const schedule::edge& edge = from.edges[index];
            source[edge.group] = edge.target + 1;
            for (size_t i = 0; i < z; ++i)
                next.repeats.push_back({cell[edge.group * z + i], cell[(edge.target + 1) * z + i],
                                        cell[edge.target * z + i]});
        }
        for (size_t check = 0; check < z; ++check) {
            for (const schedule::edge& edge : from.edges) {
                const size_t lane = (check + edge.shift) % z;
                read.push_back(cell[source[edge.group] * z + lane]);
                write.push_back(cell[edge.target * z + lane]);
                rest.push_back(cell[edge.group * z + lane]);
            }
        }
    }
}

} // namespace gr::shaping
