// SPDX-License-Identifier: GPL-3.0-or-later
// One code block of 5G NR, 3GPP TS 38.212: the base graph of 7.2.2, the lifting of 5.2.2, the
// encoding of 5.3.2, and the bit selection of 5.4.2.1 for redundancy version 0.
#include "common/bits.h"
#include "common/require.h"
#include "ldpc/families/families.h"
#include "ldpc/families/lifted_code.h"
#include "ldpc/families/nr_tables.h"

namespace gr::shaping {
namespace {

constexpr size_t most_bits = size_t{1} << 20;
constexpr int length_bits = 21; // of a member's number

// The smallest lifting size that holds k bits in that many columns, and the number of its set.
std::pair<size_t, size_t> lifting_for(size_t k, size_t columns)
{
    std::pair<size_t, size_t> best{SIZE_MAX, 0};
    for (size_t set = 0; set < 8; ++set)
        for (size_t z = std::max<size_t>(2 * set + 1, 2); z <= 384; z *= 2)
            if (z * columns >= k)
                best = std::min(best, {z, set});
    return best;
}

code_structure build(const std::string& name, size_t k, size_t n)
{
    const bool second = k <= 292 || (k <= 3824 && 100 * k <= 67 * n) || 4 * k <= n;
    require(!second || k <= 3840, name,
            ": at a rate of 1/4 or less, 5G takes base graph 2, which "
            "holds 3840 bits; make N less than ",
            4 * k);
    const auto [z, set] = lifting_for(k, !second   ? 22
                                         : k > 640 ? 10
                                         : k > 560 ? 9
                                         : k > 192 ? 8
                                                   : 6);
    const size_t data_groups = divide_up(k, z); // the others hold filler bits only
    const size_t first_check = second ? 10 : 22;
    const size_t unsent = std::min(2 * z, k);
    const size_t sent_checks = std::min(n - (k - unsent), (second ? 42 : 46) * z);
    const size_t rows = std::max<size_t>(divide_up(sent_checks, z), 4);

    lifted_matrix matrix{z, data_groups + rows,  std::vector<std::vector<circulant>>(rows),
                         k, data_groups * z - k, rows * z - sent_checks};
    for (const auto& entry : table_lines(nr::base_graphs[second ? 1 : 0])) {
        const size_t row = entry[0];
        const size_t column = entry[1];
        if (row < rows && (column < data_groups || column >= first_check))
            matrix.layers[row].push_back(
                {static_cast<uint32_t>(column < first_check ? column
                                                            : column - first_check + data_groups),
                 static_cast<uint32_t>(entry[2 + set] % z)});
    }
    for (size_t row = 4; row < rows; ++row)
        matrix.layers[row].push_back({static_cast<uint32_t>(data_groups + row), 0});

    code_structure code = lifted_code(name, std::move(matrix));
    const size_t round = code.matrix.sent() - unsent;
    for (size_t place = 0; place < n; place += round)
        code.wire.push_back({static_cast<uint32_t>(unsent), static_cast<uint32_t>(place),
                             static_cast<uint32_t>(std::min(round, n - place)), place > 0});
    code.unsent_data = unsent;
    code.repeated = n - round;
    code.names_data = true;
    return code;
}

bool claims(const std::string& name) { return looks_like(name, "nr-"); }

code_structure make(const std::string& name)
{
    size_t k = 0, n = 0;
    char dash = 0;
    std::istringstream(name.substr(3)) >> k >> dash >> n;
    require(name == join_text("nr-", k, "-", n) && k >= 1 && k <= 8448 && n > k && n <= most_bits,
            "unknown code '", name,
            "': in nr-K-N, K is 1 to 8448 data bits, and N is above K and at most ", most_bits);
    return build(name, k, n);
}

uint64_t number_of(size_t k, size_t n) { return uint64_t{k} << length_bits | n; }

std::string name_of(uint64_t number)
{
    return join_text("nr-", number >> length_bits, "-", number % (1 << length_bits));
}

} // namespace

const code_family nr_family{nullptr, claims, make, number_of, name_of};

} // namespace gr::shaping
