// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/staircase.h"

#include "ldpc/encoding/encoders.h"

#include <algorithm>

namespace gr::shaping {
namespace {

circulant_form staircase_circulants(const staircase_table& table, size_t k)
{
    const auto groups = static_cast<uint32_t>(table.addresses.size());
    const auto layers = static_cast<uint32_t>(table.checks / table.z);
    const size_t columns = k + table.checks;
    circulant_form form{table.z, {}, data_circulants(table)};

    form.column.assign((groups + layers) * table.z, columns);
    for (size_t bit = 0; bit < k; ++bit)
        form.column[table.shortened + bit] = bit;
    size_t next_sent = k;
    size_t next_punctured = columns - table.punctured.size();
    for (uint32_t check = 0; check < table.checks; ++check) {
        const bool gone = std::binary_search(table.punctured.begin(), table.punctured.end(), check);
        form.column[(groups + check % layers) * table.z + check / layers] =
            gone ? next_punctured++ : next_sent++;
    }

    form.layers[0].push_back({groups + layers - 1, static_cast<uint32_t>(table.z - 1), true});
    for (uint32_t layer = 0; layer < layers; ++layer) {
        if (layer > 0)
            form.layers[layer].push_back({groups + layer - 1, 0});
        form.layers[layer].push_back({groups + layer, 0});
    }
    return form;
}

} // namespace

// Check r is lane r / layers of layer r % layers, which makes every address a circulant.
std::vector<std::vector<circulant>> data_circulants(const staircase_table& table)
{
    const size_t count = table.checks / table.z;
    std::vector<std::vector<circulant>> layers(count);
    for (uint32_t group = 0; group < table.addresses.size(); ++group)
        for (const uint32_t address : table.addresses[group])
            layers[address % count].push_back(
                {group, static_cast<uint32_t>((table.z - address / count) % table.z)});
    return layers;
}

code_structure staircase_code(const std::string& name, const staircase_table& table)
{
    code_structure code;
    code.name = name;
    code.k = table.addresses.size() * table.z - table.shortened;
    code.circulants = staircase_circulants(table, code.k);
    code.encoder = make_staircase_encoder(table);

    const circulant_form& form = code.circulants;
    code.matrix = {code.k + table.checks, table.punctured.size(), {}};
    code.matrix.rows.reserve(table.checks);
    for (size_t lane = 0; lane < form.z; ++lane)
        for (size_t layer = 0; layer < form.layers.size(); ++layer)
            code.matrix.rows.push_back(form.row(layer, lane, code.matrix.columns));
    return code;
}

} // namespace gr::shaping
