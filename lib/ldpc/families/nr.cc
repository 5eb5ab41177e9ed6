// SPDX-License-Identifier: GPL-3.0-or-later
// The mother code of 5G NR, and the names for one code block of it in redundancy version 0.
#include "ldpc/families/nr.h"

#include "common/bits.h"
#include "common/require.h"
#include "ldpc/families/families.h"
#include "ldpc/families/lifted_code.h"
#include "ldpc/families/nr_tables.h"

#include <array>

namespace gr::shaping {

int nr_base_graph(size_t payload_bits, double rate)
{
    return payload_bits <= 292 || (payload_bits <= 3824 && rate <= 0.67) || rate <= 0.25 ? 2 : 1;
}

nr_mother_code::nr_mother_code(int base_graph, size_t data_bits) : graph(base_graph), k(data_bits)
{
    const size_t columns = graph == 1 ? 22 : k > 640 ? 10 : k > 560 ? 9 : k > 192 ? 8 : 6;
    for (size_t each = 0; each < 8; ++each)
        for (size_t size = std::max<size_t>(2 * each + 1, 2); size <= 384; size *= 2)
            if (size * columns >= k && size < z) {
                z = size;
                set = each;
            }
}

code_structure nr_mother_code::with_rows(const std::string& name, row_set kept, size_t length) const
{
    const size_t data_groups = divide_up(k, z); // the others hold filler bits only
    const size_t layers = kept.count();
    lifted_matrix matrix{z, data_groups + layers, std::vector<std::vector<circulant>>(layers),
                         k, data_groups * z - k,  sent_data() + layers * z - length};
    static const auto& tables =
        *new std::array{table_lines(nr::base_graphs[0]), table_lines(nr::base_graphs[1])};
    for (const auto& entry : tables[graph - 1]) {
        const size_t row = entry[0];
        const size_t column = entry[1];
        const bool is_check = column >= data_columns();
        if (kept[row] && (column < data_groups || is_check))
            matrix.layers[layers - (kept >> row).count()].push_back(
                {static_cast<uint32_t>(is_check ? column - data_columns() + data_groups : column),
                 static_cast<uint32_t>(entry[2 + set] % z)});
    }
    for (size_t layer = core_rows; layer < layers; ++layer)
        matrix.layers[layer].push_back({static_cast<uint32_t>(data_groups + layer), 0});

    code_structure code = lifted_code(name, std::move(matrix));
    code.unsent_data = k - sent_data();
    code.wire = {{static_cast<uint32_t>(code.unsent_data), 0, static_cast<uint32_t>(length)}};
    code.names_data = true;
    return code;
}

code_structure nr_mother_code::first_bits(const std::string& name, size_t length) const
{
    const size_t round = std::min(length, n());
    const size_t layers = std::max(divide_up(round - sent_data(), z), core_rows);
    code_structure code = with_rows(name, (uint64_t{1} << layers) - 1, round);
    for (size_t place = round; place < length; place += round)
        code.wire.push_back({code.wire[0].column, static_cast<uint32_t>(place),
                             static_cast<uint32_t>(std::min(round, length - place)), true});
    code.repeated = length - round;
    return code;
}

namespace {

constexpr size_t most_data_bits = 8448;
constexpr size_t most_bits = size_t{1} << 20;
constexpr int length_bits = 21; // of a member's number

// How a name starts, by the base graph that it names.
constexpr const char* starts[] = {"nr-", "nr-bg1-", "nr-bg2-"};

int named_graph(const std::string& name)
{
    return name.rfind(starts[1], 0) == 0 ? 1 : name.rfind(starts[2], 0) == 0 ? 2 : 0;
}

bool claims(const std::string& name) { return looks_like(name, starts[0]); }

code_structure make(const std::string& name)
{
    const int named = named_graph(name);
    const std::string start = starts[named];
    size_t k = 0, n = 0;
    char dash = 0;
    std::istringstream(name.substr(start.size())) >> k >> dash >> n;
    require(name == join_text(start, k, "-", n) && k >= 1 && k <= most_data_bits && n > k &&
                n <= most_bits,
            "unknown code '", name, "': in nr-K-N, nr-bg1-K-N and nr-bg2-K-N, K is 1 to ",
            most_data_bits, " data bits, and N is above K and at most ", most_bits);
    // A rate of exactly 67/100 rounds to the same double as 0.67, on which released names depend.
    const int graph =
        named != 0 ? named : nr_base_graph(k, static_cast<double>(k) / static_cast<double>(n));
    if (k > nr_mother_code::most_data_bits(graph)) {
        require(named == 0, name, ": base graph 2 holds 3840 bits; take ", starts[1], k, "-", n);
        refuse(name,
               ": at a rate of 1/4 or less, 5G takes base graph 2, which holds 3840 bits; make N "
               "less than ",
               4 * k, ", or take ", starts[1], k, "-", n);
    }
    return nr_mother_code(graph, k).first_bits(name, n);
}

uint64_t number_of(size_t k, size_t n) { return uint64_t{k} << length_bits | n; }

uint64_t offset_of(const std::string& name)
{
    return number_of(named_graph(name) * most_data_bits, 0);
}

std::string name_of(uint64_t number)
{
    const uint64_t high = number >> length_bits;
    const uint64_t named = high > 2 * most_data_bits ? 2 : high > most_data_bits ? 1 : 0;
    return join_text(starts[named], high - named * most_data_bits, "-",
                     number % (1 << length_bits));
}

} // namespace

const code_family nr_family{nullptr, claims, make, number_of, name_of, nullptr, offset_of};

} // namespace gr::shaping
