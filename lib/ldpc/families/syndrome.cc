// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/families/syndrome.h"

#include "common/require.h"
#include "ldpc/families/families.h"
#include "ldpc/families/lifted_code.h"
#include "ldpc/families/lifting.h"
#include "ldpc/families/syndrome_degrees.h"

namespace gr::shaping {
namespace {

// Between two designed profiles lies their mix.
std::vector<uint32_t> column_degrees(uint32_t rows, uint32_t columns)
{
    const auto& designed = syndrome_profile::designed;
    const auto above = std::find_if(designed.begin() + 1, designed.end(),
                                    [&](const syndrome_profile& p) { return p.rows >= rows; });
    const syndrome_profile& lo = *(above - 1);
    const syndrome_profile& hi = *above;
    const uint32_t whole = (hi.rows - lo.rows) * syndrome_profile::total;
    std::vector<uint32_t> degrees;
    uint32_t sum = 0;
    for (size_t i = 0; i < syndrome_profile::degrees.size(); ++i) {
        sum += (hi.rows - rows) * lo.counts[i] + (rows - lo.rows) * hi.counts[i];
        degrees.resize((sum * columns + whole / 2) / whole,
                       std::min(syndrome_profile::degrees[i], rows));
    }
    return degrees;
}

code_structure build(const syndrome_length& length, uint32_t rows_in_256)
{
    const uint32_t groups = length.k / length.z;
    const uint32_t rows = rows_in_256 * (groups / 256);
    auto layers = lift(column_degrees(rows_in_256, groups), rows, length.z);
    for (uint32_t row = 0; row < rows; ++row)
        layers[row].push_back({groups + row, 0});
    code_structure code = lifted_code(syndrome_name(length, rows_in_256),
                                      {length.z, groups + rows, std::move(layers)});
    code.gap_db = 0.2;
    return code;
}

bool claims(const std::string& name) { return looks_like(name, "syndrome-"); }

code_structure make(const std::string& name)
{
    for (const syndrome_length& length : syndrome_lengths)
        for (uint32_t rows = fewest_syndrome_rows; rows <= most_syndrome_rows; ++rows)
            if (name == syndrome_name(length, rows))
                return build(length, rows);
    refuse("unknown code '", name, "': in syndrome-K-M, K is 16k, 64k, 256k or 1m, and M is ",
           fewest_syndrome_rows, " to ", most_syndrome_rows, " check bits per 256 data bits");
}

// The place of the length, and then a byte for the check bits per 256 data bits.
uint64_t number_of(size_t k, size_t n)
{
    uint64_t place = 0;
    while (syndrome_lengths.at(place).k != k)
        ++place;
    return place << 8 | (n - k) / (k / 256);
}

std::string name_of(uint64_t number)
{
    return number >> 8 < syndrome_lengths.size()
               ? syndrome_name(syndrome_lengths[number >> 8], number % 256)
               : "";
}

double microseconds(uint64_t number)
{
    return number >> 8 == syndrome_lengths.size() - 1 ? 1.5e6 : 4e5;
}

} // namespace

const code_family syndrome_family{nullptr, claims, make, number_of, name_of, microseconds};

} // namespace gr::shaping
