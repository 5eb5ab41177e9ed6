// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/staircase.h"

#include "common/bits.h"
#include "ldpc/byte_kernels.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <utility>

namespace gr::shaping {
namespace {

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

class staircase_encoder : public check_encoder
{
public:
    explicit staircase_encoder(const staircase_table& table)
        : d_z(table.z), d_groups(table.addresses.size()), d_shortened(table.shortened),
          d_punctured(table.punctured), d_pitch(round_up(d_z, kernel_bytes))
    {
        for (const auto& layer : data_circulants(table)) {
            d_sources.emplace_back();
            for (const circulant& c : layer)
                d_sources.back().push_back(c.group * 2 * d_z + c.shift);
        }
    }

    void encode(const uint8_t* data, uint8_t* checks) const override
    {
        const size_t layers = d_sources.size();
        thread_local std::vector<uint8_t> doubled, sums, all;
        doubled.resize(d_groups * 2 * d_z + d_pitch);
        sums.resize((layers + 1) * d_pitch);

        // With each group stored twice in a row, a rotation is an offset.
        for (size_t group = 0; group < d_groups; ++group) {
            const size_t zeros = group == 0 ? d_shortened : 0;
            for (uint8_t* copy : {&doubled[group * 2 * d_z], &doubled[(group * 2 + 1) * d_z]}) {
                std::memset(copy, 0, zeros);
                std::memcpy(copy + zeros, data, d_z - zeros);
            }
            data += d_z - zeros;
        }

        // The accumulator runs down each lane, through all layers, and carries into the next lane.
        uint8_t* const carry = sums.data();
        std::memset(carry, 0, d_pitch);
        for (size_t layer = 0; layer < layers; ++layer)
            xor_rows(&sums[layer * d_pitch], doubled.data(), d_sources[layer].data(),
                     d_sources[layer].size(), d_pitch, &sums[(layer + 1) * d_pitch]);
        for (size_t lane = 1; lane < d_z; ++lane)
            carry[lane] = carry[lane - 1] ^ sums[layers * d_pitch + lane - 1];
        const uint32_t first_row = 0;
        for (size_t layer = 1; layer <= layers; ++layer)
            xor_rows(&sums[layer * d_pitch], carry, &first_row, 1, d_pitch, &sums[layer * d_pitch]);

        if (d_punctured.empty()) {
            transpose_bytes(&sums[d_pitch], d_pitch, layers, d_z, checks, layers);
            return;
        }
        all.resize(layers * d_z);
        transpose_bytes(&sums[d_pitch], d_pitch, layers, d_z, all.data(), layers);
        auto next = all.begin();
        for (const uint32_t gone : d_punctured) {
            checks = std::copy(next, all.begin() + gone, checks);
            next = all.begin() + gone + 1;
        }
        std::copy(next, all.end(), checks);
    }

private:
    size_t d_z;
    size_t d_groups;
    size_t d_shortened;
    std::vector<uint32_t> d_punctured;
    size_t d_pitch;
    std::vector<std::vector<uint32_t>> d_sources; // per layer, offsets into the doubled data
};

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

staircase_table expand(const dvb_table& table)
{
    constexpr size_t z = 360;
    staircase_table result{z, table.checks, round_up(table.k, z) - table.k, {}, {}};
    for (uint32_t i = 0; i < table.punctured; ++i)
        result.punctured.push_back(i * table.puncture_period);
    std::vector<uint32_t> row;
    for (const char* text = table.addresses; *text != '\0';) {
        char* end = nullptr;
        row.push_back(std::strtoul(text, &end, 10));
        if (*end == ';')
            result.addresses.push_back(std::exchange(row, {}));
        text = end + 1;
    }
    return result;
}

code_structure staircase_code(const std::string& name, const staircase_table& table)
{
    code_structure code;
    code.name = name;
    code.k = table.addresses.size() * table.z - table.shortened;
    code.circulants = staircase_circulants(table, code.k);
    code.encoder = std::make_unique<staircase_encoder>(table);

    const circulant_form& form = code.circulants;
    code.matrix = {code.k + table.checks, table.punctured.size(), {}};
    code.matrix.rows.reserve(table.checks);
    for (size_t lane = 0; lane < form.z; ++lane) {
        for (const auto& layer : form.layers) {
            auto& row = code.matrix.rows.emplace_back();
            row.reserve(layer.size());
            for (const circulant& c : layer) {
                const uint32_t column = form.column[c.group * form.z + (lane + c.shift) % form.z];
                if (column < code.matrix.columns && !(c.open && lane == 0))
                    row.push_back(column);
            }
            std::sort(row.begin(), row.end());
        }
    }
    return code;
}

} // namespace gr::shaping
