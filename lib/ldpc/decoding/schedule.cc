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

void advance(const std::vector<circulant>& layer, std::vector<schedule::group>& groups)
{
    for (size_t i = 0; i < layer.size(); ++i)
        if (!groups[layer[i].group].known && !repeats_a_group(layer, i))
            groups[layer[i].group].rotation = layer[i].shift;
}

schedule::interleaving find_interleaving(const circulant_form& form)
{
    const size_t all = form.column.size() / form.z;
    const size_t groups = form.column.back() - form.column[form.column.size() - 2];
    if (groups < 2 || groups > all)
        return {all, 0};
    const uint32_t* column = &form.column[(all - groups) * form.z];
    for (size_t i = 0; i < groups * form.z; ++i)
        if (column[i] != column[0] + i / form.z + i % form.z * groups)
            return {all, 0};
    return {all - groups, groups};
}

} // namespace

schedule::schedule(const code_structure& code, bool known_checks)
    : interleaved(find_interleaving(code.circulants))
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
        groups[g].contiguous = std::adjacent_find(first, first + z, [](uint32_t a, uint32_t b) {
                                   return b != a + 1;
                               }) == first + z;
    }
    for (const auto& circulants : form.layers)
        advance(circulants, groups);

    const auto turn = [z](uint32_t to, uint32_t from) {
        return static_cast<uint32_t>((to + z - from) % z);
    };
    slots = groups.size();
    std::vector<group> now = groups;
    for (const auto& circulants : form.layers) {
        layer& next = layers.emplace_back();
        auto spare = static_cast<uint32_t>(groups.size());
        for (size_t i = 0; i < circulants.size(); ++i) {
            const circulant& c = circulants[i];
            const view rest{c.group, turn(c.shift, groups[c.group].rotation)};
            if (groups[c.group].known) {
                if (c.open)
                    next.open_known = next.known.size();
                next.known.push_back(rest);
                continue;
            }
            if (c.open)
                next.open_edge = next.edges.size();
            next.edges.push_back({{c.group, turn(c.shift, now[c.group].rotation)}, rest, c.group});
            if (repeats_a_group(circulants, i)) {
                const uint32_t kept =
                    std::find_if(circulants.begin(), circulants.end(), [&](const circulant& other) {
                        return other.group == c.group;
                    })->shift;
                next.edges.back().write_slot = spare + 1;
                next.repeats.push_back({{spare, turn(kept, now[c.group].rotation)},
                                        {spare + 1, turn(kept, c.shift)},
                                        c.group});
                spare += 2;
            }
        }
        advance(circulants, now);
        slots = std::max<size_t>(slots, spare);
        edges += next.edges.size();
        max_degree = std::max(max_degree, next.edges.size());
    }
}

} // namespace gr::shaping
