// SPDX-License-Identifier: GPL-3.0-or-later
// The telemetry codes of CCSDS 131.0-B (AR4JA and C2) and the telecommand codes of CCSDS 231.0-B.
#include "common/require.h"
#include "ldpc/encoding/encoders.h"
#include "ldpc/families/ccsds_tables.h"
#include "ldpc/families/families.h"
#include "ldpc/families/lifted_code.h"

#include <array>
#include <functional>
#include <numeric>

namespace gr::shaping {
namespace {

// `data_blocks` of M bits. A permutation of M is four circulants of M / 4.
code_structure ar4ja(const std::string& name, size_t k, size_t data_blocks)
{
    // The block columns of rate 4/5; the other rates have the last ones. Each has the permutations
    // of its three block rows, with 0 for the identity.
    using sum = std::vector<int>;
    const std::vector<std::array<sum, 3>> columns = {
        {sum{}, {21, 22, 23}, {0}}, {sum{}, {0}, {24, 25, 26}}, {sum{}, {15, 16, 17}, {0}},
        {sum{}, {0}, {18, 19, 20}}, {sum{}, {9, 10, 11}, {0}},  {sum{}, {0}, {12, 13, 14}},
        {sum{}, {0}, {0}},          {sum{}, {0}, {5, 6}},       {sum{0}, {}, {}},
        {sum{}, {0}, {7, 8}},       {sum{0, 1}, {2, 3, 4}, {0}}};
    const auto table = table_lines(ccsds::permutations);
    const size_t m = k / data_blocks;
    const size_t size_index = __builtin_ctzll(m / 128);
    lifted_matrix matrix{m / 4, 4 * (data_blocks + 3), std::vector<std::vector<circulant>>(12)};
    matrix.punctured = m;
    for (uint32_t layer = 0; layer < matrix.layers.size(); ++layer) {
        const uint32_t j = layer % 4;
        for (uint32_t block = 0; block < data_blocks + 3; ++block) {
            for (const int number : columns[8 - data_blocks + block][layer / 4]) {
                const uint32_t theta = number > 0 ? table[number - 1][0] : 0;
                const uint32_t phi = number > 0 ? table[number - 1][1 + 7 * j + size_index] : 0;
                matrix.layers[layer].push_back({4 * block + (theta + j) % 4, phi});
            }
        }
    }
    return lifted_code(name, std::move(matrix));
}

// Either group of check bits of C2 could be inverted. The standard's generator settles that: it
// makes the weight of each as odd as that of some groups of data together.
class c2_encoder : public check_encoder
{
public:
    explicit c2_encoder(const code_structure& code)
        : d_even(make_circulant_encoder(code, true)), d_k(code.k)
    {
    }

    static constexpr size_t z = 511;
    static constexpr size_t shortened = 18;

    static bool counts(size_t check_group, size_t data_group)
    {
        constexpr const char* odd[] = {"00000110111001", "00001101011111"};
        return odd[check_group][data_group] == '1';
    }

    void encode(const uint8_t* data, uint8_t* checks) const override
    {
        d_even->encode(data, checks);
        uint8_t odd[2] = {};
        for (size_t end = 2 * z - shortened; end <= d_k; end += z) { // the first group never counts
            const uint8_t sum =
                std::accumulate(data + end - z, data + end, uint8_t{0}, std::bit_xor<uint8_t>());
            for (const size_t j : {0, 1})
                odd[j] ^= counts(j, end / z) ? sum & 1 : 0;
        }
        for (const size_t j : {0, 1})
            for (size_t i = 0; i < z; ++i)
                checks[j * z + i] ^= odd[j];
    }

private:
    std::unique_ptr<const check_encoder> d_even;
    size_t d_k;
};

code_structure c2(const std::string& name)
{
    lifted_matrix matrix{c2_encoder::z, 16, {}, 0, c2_encoder::shortened};
    for (const auto& line : table_lines(ccsds::c2_circulants)) {
        auto& layer = matrix.layers.emplace_back();
        for (uint32_t i = 0; i < line.size(); ++i)
            layer.push_back({i / 2, static_cast<uint32_t>(line[i])});
    }
    code_structure code = lifted_code(name, std::move(matrix));
    code.encoder = std::make_unique<c2_encoder>(code);
    code.padding = 2;
    for (const size_t j : {0, 1}) {
        auto& row = code.dense_rows.emplace_back();
        for (uint32_t column = 0; column < code.matrix.columns; ++column)
            if (const size_t group = (column + c2_encoder::shortened) / c2_encoder::z;
                group < 14 ? c2_encoder::counts(j, group) : group == 14 + j)
                row.push_back(column);
    }
    return code;
}

code_structure telecommand(const std::string& name, size_t index)
{
    lifted_matrix matrix{size_t{16} << index, 8, {}};
    for (const auto& line : table_lines(ccsds::telecommand[index])) {
        std::vector<circulant> layer{{static_cast<uint32_t>(matrix.layers.size()), 0}};
        for (uint32_t group = 0; group < line.size(); ++group)
            if (line[group] >= 0)
                layer.push_back({group, static_cast<uint32_t>(line[group])});
        matrix.layers.push_back(std::move(layer));
    }
    return lifted_code(name, std::move(matrix));
}

using member = std::pair<std::string, std::function<code_structure(const std::string&)>>;

std::vector<member> members()
{
    std::vector<member> all;
    for (const size_t k : {1024, 4096, 16384})
        for (const size_t blocks : {2, 4, 8})
            all.emplace_back(join_text("ccsds-ar4ja-", k, "-", blocks / 2, "/", blocks / 2 + 1),
                             [=](const std::string& name) { return ar4ja(name, k, blocks); });
    all.emplace_back("ccsds-c2", c2);
    for (const size_t index : {0, 1, 2})
        all.emplace_back(join_text("ccsds-tc-", 128 << index),
                         [=](const std::string& name) { return telecommand(name, index); });
    return all;
}

std::vector<std::string> names()
{
    std::vector<std::string> result;
    for (const member& m : members())
        result.push_back(m.first);
    return result;
}

bool claims(const std::string& name) { return looks_like(name, "ccsds-"); }

code_structure make(const std::string& name)
{
    for (const auto& [known, build] : members())
        if (name == known)
            return build(name);
    refuse("unknown code '", name,
           "': there are ccsds-ar4ja-K-R, where K is 1024, 4096 or 16384 and "
           "R is 1/2, 2/3 or 4/5, ccsds-c2, and ccsds-tc-N, where N is 128, 256 or 512");
}

} // namespace

const code_family ccsds_family{names, claims, make};

} // namespace gr::shaping
