// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/ldpc_code.h>

#include "common/require.h"
#include "ldpc/staircase.h"

#include <algorithm>

namespace gr::shaping {

ldpc_code::ldpc_code(std::shared_ptr<const code_structure> structure)
    : d_structure(std::move(structure))
{
}

ldpc_code::sptr ldpc_code::make(const std::string& name)
{
    for (const dvb_table& table : dvb_tables())
        if (name == table.name)
            return std::make_shared<ldpc_code>(
                std::make_shared<code_structure>(staircase_code(name, expand(table))));
    refuse("unknown code '", name, "'; 'gr_shaping codes' lists the names, such as dvbs2-3/4");
}

std::vector<std::string> ldpc_code::names()
{
    std::vector<std::string> result;
    for (const dvb_table& table : dvb_tables())
        result.emplace_back(table.name);
    return result;
}

const std::string& ldpc_code::name() const { return d_structure->name; }
size_t ldpc_code::n() const { return d_structure->matrix.sent(); }
size_t ldpc_code::k() const { return d_structure->k; }

void ldpc_code::check_bits(const uint8_t* data, uint8_t* checks) const
{
    d_structure->encoder->encode(data, checks);
}

void ldpc_code::encode(const uint8_t* data, uint8_t* codeword) const
{
    std::transform(data, data + k(), codeword, [](uint8_t bit) { return bit & 1; });
    check_bits(data, codeword + k());
}

} // namespace gr::shaping
