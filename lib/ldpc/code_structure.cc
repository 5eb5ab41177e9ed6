// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/code_structure.h"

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
