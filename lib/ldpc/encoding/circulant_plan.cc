// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/encoding/circulant_plan.h"

#include <algorithm>

namespace gr::shaping {
namespace {

// Inverting takes about (gap z)^2 gap operations.
constexpr size_t largest_gap = 16;
constexpr size_t most_gap_bits = 16384;

// Where substitution gets stuck, the group in the most checks joins the gap.
bool triangulate(const circulant_form& form, circulant_plan& plan)
{
    std::vector<bool> unknown = plan.is_check;
    std::vector<bool> used(form.layers.size());
    std::vector<size_t> degree(unknown.size());
    for (const auto& layer : form.layers)
        for (const circulant& c : layer)
            ++degree[c.group];
    const auto is_unknown = [&](const circulant& c) { return unknown[c.group]; };

    while (plan.steps.size() + plan.gap.size() < form.layers.size()) {
        const size_t before = plan.steps.size();
        for (size_t l = 0; l < form.layers.size(); ++l) {
            const auto& layer = form.layers[l];
            if (used[l] || std::count_if(layer.begin(), layer.end(), is_unknown) != 1)
                continue;
            const circulant solved = *std::find_if(layer.begin(), layer.end(), is_unknown);
            auto& step = plan.steps.emplace_back(circulant_plan::step{solved.group, {}});
            for (const circulant& c : layer)
                if (c.group != solved.group)
                    step.terms.push_back(
                        {c.group,
                         static_cast<uint32_t>((c.shift + form.z - solved.shift) % form.z)});
            used[l] = true;
            unknown[solved.group] = false;
        }
        if (plan.steps.size() > before)
            continue;
        uint32_t heaviest = std::find(unknown.begin(), unknown.end(), true) - unknown.begin();
        for (uint32_t g = heaviest; g < unknown.size(); ++g)
            if (unknown[g] && degree[g] > degree[heaviest])
                heaviest = g;
        unknown[heaviest] = false;
        plan.gap.push_back(heaviest);
        if (plan.gap.size() > largest_gap || plan.gap.size() * form.z > most_gap_bits)
            return false;
    }
    for (uint32_t l = 0; l < used.size(); ++l)
        if (!used[l])
            plan.gap_layers.push_back(l);
    return true;
}

// What each group of the gap adds to each of its layers, through substitution.
polynomial_matrix effect_of_gap(const circulant_form& form, const circulant_plan& plan)
{
    polynomial_matrix effect(plan.gap.size());
    for (const uint32_t source : plan.gap) {
        std::vector<polynomial> of_group(plan.is_check.size(), polynomial(form.z));
        of_group[source][0] = 1;
        for (const auto& step : plan.steps)
            for (const circulant& c : step.terms)
                add_shifted(of_group[step.group], of_group[c.group], c.shift);
        for (size_t r = 0; r < effect.size(); ++r) {
            polynomial& sum = effect[r].emplace_back(form.z);
            for (const circulant& c : form.layers[plan.gap_layers[r]])
                add_shifted(sum, of_group[c.group], c.shift);
        }
    }
    return effect;
}

} // namespace

std::optional<circulant_plan> circulant_plan::make(const code_structure& code, bool even)
{
    const circulant_form& form = code.circulants;
    if (form.z == 0 || form.layers.size() > 4096)
        return {};
    circulant_plan plan;
    for (auto lane = form.column.begin(); lane != form.column.end(); lane += form.z) {
        const size_t checks = std::count_if(lane, lane + form.z, [&](uint32_t column) {
            return column >= code.k && column < code.matrix.columns;
        });
        if (checks % form.z != 0)
            return {};
        plan.is_check.push_back(checks > 0);
    }
    const size_t unknowns = std::count(plan.is_check.begin(), plan.is_check.end(), true);
    if (unknowns != form.layers.size() || !triangulate(form, plan))
        return {};

    polynomial_matrix effect = effect_of_gap(form, plan);
    // The circulant of all ones makes a word of even weight 0, and one of odd weight all ones.
    for (size_t i = 0; even && i < effect.size(); ++i)
        add_shifted(effect[i][i], polynomial(form.z, 1), 0);
    auto inverse = inverse_of(std::move(effect));
    if (!inverse)
        return {};
    plan.inverse = std::move(*inverse);
    return plan;
}

} // namespace gr::shaping
