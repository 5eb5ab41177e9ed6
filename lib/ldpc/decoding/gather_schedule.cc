// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/decoding/gather_schedule.h"

#include "common/bits.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace gr::shaping {
namespace {

using lists = std::vector<std::vector<uint32_t>>;

// First fit into 64 open layers, by falling degree, so that the checks of a layer are alike.
lists arrange(const lists& rows, size_t columns)
{
    std::vector<uint32_t> order(rows.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](uint32_t a, uint32_t b) { return rows[a].size() > rows[b].size(); });

    lists layers;
    std::array<std::vector<uint32_t>, 64> open;
    std::vector<uint64_t> open_with(columns); // a bit per open layer
    const auto close = [&](size_t index) {
        for (const uint32_t r : open[index])
            for (const uint32_t column : rows[r])
                open_with[column] &= ~(uint64_t{1} << index);
        layers.push_back(std::exchange(open[index], {}));
    };

    for (const uint32_t r : order) {
        uint64_t taken = 0;
        for (const uint32_t column : rows[r])
            taken |= open_with[column];
        const size_t index = ~taken == 0 ? 0 : __builtin_ctzll(~taken);
        if (~taken == 0)
            close(index);
        open[index].push_back(r);
        for (const uint32_t column : rows[r])
            open_with[column] |= uint64_t{1} << index;
        if (open[index].size() == gather_schedule::max_checks)
            close(index);
    }
    for (size_t index = 0; index < open.size(); ++index)
        if (!open[index].empty())
            close(index);
    return layers;
}

void pair_up(std::vector<uint32_t>& table)
{
    for (size_t i = 0; i < table.size(); i += 2)
        table[i / 2] = table[i] | table[i + 1] << 16;
    table.resize(table.size() / 2);
}

} // namespace

gather_schedule::gather_schedule(const code_structure& code, bool known_checks, size_t lanes)
{
    lists rows = code.matrix.rows;
    const auto is_known = [&](uint32_t column) {
        return known_checks && code.is_sent_check(column);
    };
    for (auto& row : rows)
        row.erase(std::remove_if(row.begin(), row.end(), is_known), row.end());
    size_t edges = 0;
    for (auto& checks : arrange(rows, code.matrix.columns)) {
        const size_t degree = rows[checks[0]].size();
        const size_t pitch = round_up(checks.size(), std::max(lanes, group));
        layers.push_back({std::move(checks), degree, pitch, edges});
        max_degree = std::max(max_degree, degree);
        edges += degree * pitch;
    }
    column_cells = round_up(code.matrix.columns + 1, max_checks);
    cells = column_cells + edges;
    paired = cells <= 1 << 16;

    std::vector<uint32_t> latest(column_cells); // the cell of each column
    std::iota(latest.begin(), latest.end(), 0);
    for (tables* t : {&first, &later}) {
        t->columns = latest;
        t->read.assign(edges, code.matrix.columns);
        t->rest = t->read;
        for (const layer& l : layers) {
            for (size_t check = 0; check < l.rows.size(); ++check) {
                size_t edge = l.first_edge + check;
                for (const uint32_t column : rows[l.rows[check]]) {
                    t->read[edge] = std::exchange(latest[column], column_cells + edge);
                    t->rest[edge] = t->columns[column];
                    edge += l.pitch;
                }
            }
        }
        if (paired)
            for (auto* table : {&t->read, &t->rest, &t->columns})
                pair_up(*table);
    }
}

} // namespace gr::shaping
