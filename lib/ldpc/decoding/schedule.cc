// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/decoding/schedule.h"

#include <algorithm>

namespace gr::shaping {
namespace {

bool repeats_a_group(const std::vector<circulant>& layer, size_t index)
{
    return std::any_of(layer.begin(), layer.begin() + index,
                       [&](const circulant& c) { return c.group == layer[index].group; });
}

schedule::interleaving find_interleaving(const code_structure& code)
{
    const circulant_form& form = code.circulants;
    const size_t all = form.column.size() / form.z;
    const size_t groups = form.column.back() - form.column[form.column.size() - 2];
    if (groups < 2 || groups > all || form.column.back() >= code.matrix.sent())
        return {all, 0};
    const uint32_t* column = &form.column[(all - groups) * form.z];
    for (size_t i = 0; i < groups * form.z; ++i)
        if (column[i] != column[0] + i / form.z + i % form.z * groups)
            return {all, 0};
    return {all - groups, groups};
}

// A check with two punctured bits says nothing until other checks have given one of them a value.
// So the layers with the fewest punctured groups go first, and of those the shortest. On the
// shortest codes, that order loses more frames.
std::vector<std::vector<circulant>> in_order_of_work(const code_structure& code)
{
    const circulant_form& form = code.circulants;
    const auto is_unsent = [&](uint32_t column) {
        return column < code.unsent_data ||
               (column >= code.matrix.sent() && column < code.matrix.columns);
    };
    std::vector<bool> punctured;
    for (auto group = form.column.begin(); group != form.column.end(); group += form.z)
        punctured.push_back(std::all_of(group, group + form.z, is_unsent));
    const auto is_punctured = [&](const circulant& c) -> bool { return punctured[c.group]; };
    const auto rank = [&](const std::vector<circulant>& layer) {
        return std::pair(std::count_if(layer.begin(), layer.end(), is_punctured), layer.size());
    };
    std::vector<std::vector<circulant>> layers = form.layers;
    if (form.z > 64 && std::count(punctured.begin(), punctured.end(), true) > 0)
        std::stable_sort(layers.begin(), layers.end(),
                         [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
    return layers;
}

} // namespace

schedule::schedule(const code_structure& code, bool known_checks)
    : interleaved(find_interleaving(code))
{
    const circulant_form& form = code.circulants;
    const size_t z = form.z;
    groups.resize(form.column.size() / z);
    for (size_t g = 0; g < groups.size(); ++g) {
        const uint32_t* first = &form.column[g * z];
        groups[g].lowest_column = *std::min_element(first, first + z);
        groups[g].known = known_checks && std::all_of(first, first + z, [&](uint32_t column) {
                              return code.is_sent_check(column);
                          });
        const bool sent = first[z - 1] < code.matrix.sent();
        const bool punctured = first[0] >= code.matrix.sent() && first[z - 1] < code.matrix.columns;
        groups[g].contiguous =
            (sent || punctured) && std::adjacent_find(first, first + z, [](uint32_t a, uint32_t b) {
                                       return b != a + 1;
                                   }) == first + z;
    }

    const size_t plain = interleaved.first_group * z;
    size_t pieces = 0;
    for (size_t i = 1; i < plain; ++i)
        pieces += form.column[i] != form.column[i - 1] + 1 ? 1 : 0;
    loads_by_column = z <= 64 || pieces > plain / 16;

    for (const auto& circulants : in_order_of_work(code)) {
        layer& next = layers.emplace_back();
        next.first_edge = edges;
        for (size_t i = 0; i < circulants.size(); ++i) {
            const circulant& c = circulants[i];
            const bool known = groups[c.group].known;
            auto& list = known ? next.known : next.edges;
            ++groups[c.group].degree;
            if (c.open)
                (known ? next.open_known : next.open_edge) = list.size();
            list.push_back({c.group, c.shift, c.group});
            if (!known && repeats_a_group(circulants, i)) {
                list.back().target = groups.size() + 2 * next.repeats.size();
                next.repeats.emplace_back(list.size() - 1, 0);
            }
        }
        spares = std::max(spares, 2 * next.repeats.size());
        edges += next.edges.size();
        max_degree = std::max(max_degree, next.edges.size());
    }

    for (int round = 0; round < 2; ++round) { // the second knows where the first ended
        std::vector<bool> written(groups.size());
        for (layer& l : layers) {
            for (edge& e : l.edges) {
                e.previous = groups[e.group].rotation;
                e.first = !written[e.group];
            }
            for (const edge& e : l.edges) {
                written[e.group] = true;
                if (e.target == e.group)
                    groups[e.group].rotation = e.shift;
            }
            for (auto& [index, shift] : l.repeats)
                shift = groups[l.edges[index].group].rotation;
        }
    }
}

} // namespace gr::shaping
