// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/code_structure.h"

#include "common/require.h"

#include <cmath>

namespace gr::shaping {

std::vector<uint32_t> circulant_form::row(size_t layer, size_t lane, size_t columns) const
{
    std::vector<uint32_t> result;
    result.reserve(layers[layer].size());
    for (const circulant& c : layers[layer]) {
        const uint32_t number = column[c.group * z + (lane + c.shift) % z];
        if (number < columns && !(c.open && lane == 0))
            result.push_back(number);
    }
    std::sort(result.begin(), result.end());
    return result;
}

void code_structure::require_separable(const char* purpose) const
{
    require(
        unsent_data == 0, name, " leaves ", unsent_data, " data bits unsent, so it cannot serve ",
        purpose,
        ", where the data bits alone cross the channel; use another code, or send whole codewords");
    require(repeated == 0, name, " repeats bits, so it cannot serve ", purpose,
            "; use another code, or send whole codewords");
}

bool code_structure::carries_data(size_t place) const
{
    if (wire.empty())
        return place < k;
    const wire_run& run =
        *(std::partition_point(wire.begin(), wire.end(),
                               [&](const wire_run& r) { return r.place <= place; }) -
          1);
    return place - run.place < run.count && run.column + (place - run.place) < k;
}

size_t code_structure::sent_data() const
{
    size_t count = wire.empty() ? k : 0;
    for (const wire_run& run : wire)
        count += std::min<size_t>(run.count, k - std::min<size_t>(run.column, k));
    return count;
}

const float* code_structure::by_column(const float* llrs, std::vector<float>& room) const
{
    if (wire.empty())
        return llrs;
    room.resize(matrix.sent()); // what is not sent stays 0
    const auto add = [](float a, float b) { return std::isnan(a) ? b : std::isnan(b) ? a : a + b; };
    for (const wire_run& run : wire) {
        const float* const from = llrs + run.place;
        float* const to = &room[run.column];
        if (run.again)
            std::transform(from, from + run.count, to, to, add);
        else
            std::copy_n(from, run.count, to);
    }
    return room.data();
}

std::vector<uint32_t> code_structure::column_degrees() const
{
    std::vector<uint32_t> degrees(matrix.columns + 1);
    for (const auto& row : matrix.rows)
        for (const uint32_t column : row)
            ++degrees[column];
    if (matrix.rows.empty()) {
        std::vector<uint32_t> of_group(circulants.column.size() / circulants.z);
        for (const auto& layer : circulants.layers)
            for (const circulant& c : layer)
                ++of_group[c.group];
        for (size_t i = 0; i < circulants.column.size(); ++i)
            degrees[circulants.column[i]] = of_group[i / circulants.z];
    }
    degrees.pop_back(); // of shortened lanes
    return degrees;
}

parity_matrix code_structure::whole_matrix() const
{
    parity_matrix whole = matrix;
    for (size_t check = whole.rows.size(); check < checks(); ++check)
        whole.rows.push_back(
            circulants.row(check / circulants.z, check % circulants.z, matrix.columns));
    return whole;
}

} // namespace gr::shaping
