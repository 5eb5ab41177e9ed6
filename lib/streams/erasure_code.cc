// SPDX-License-Identifier: GPL-3.0-or-later
#include "streams/erasure_code.h"

#include <isa-l/erasure_code.h>

namespace gr::shaping {
namespace {

std::vector<uint8_t> row_of(size_t index, size_t data_chains)
{
    std::vector<uint8_t> row(data_chains);
    for (size_t j = 0; j < data_chains; ++j)
        row[j] = index < data_chains ? index == j ? 1 : 0 : gf_inv(index ^ j);
    return row;
}

std::vector<uint8_t> combination(uint8_t* factors, std::vector<uint8_t*>& sources, size_t size)
{
    const auto count = static_cast<int>(sources.size());
    std::vector<uint8_t> tables(32 * sources.size()), result(size);
    uint8_t* out = result.data();
    ec_init_tables(count, 1, factors, tables.data());
    ec_encode_data(static_cast<int>(size), count, 1, tables.data(), sources.data(), &out);
    return result;
}

} // namespace

std::vector<uint8_t> repair_payload(const uint8_t* data, size_t count, size_t size, size_t index)
{
    std::vector<uint8_t*> sources(count);
    for (size_t j = 0; j < count; ++j)
        sources[j] = const_cast<uint8_t*>(data + j * size); // ISA-L only reads them
    return combination(row_of(index, count).data(), sources, size);
}

void rebuild(payloads& chains, const std::vector<bool>& whole, size_t data_chains, size_t size)
{
    std::vector<uint8_t> matrix, inverse(data_chains * data_chains);
    std::vector<uint8_t*> sources;
    for (size_t i = 0; sources.size() < data_chains; ++i) {
        if (!whole[i])
            continue;
        const auto row = row_of(i, data_chains);
        matrix.insert(matrix.end(), row.begin(), row.end());
        sources.push_back(chains[i].data());
    }
    // Every square part of a Cauchy matrix has an inverse.
    gf_invert_matrix(matrix.data(), inverse.data(), static_cast<int>(data_chains));
    for (size_t i = 0; i < data_chains; ++i)
        if (!whole[i])
            chains[i] = combination(&inverse[i * data_chains], sources, size);
}

} // namespace gr::shaping
