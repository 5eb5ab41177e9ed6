// SPDX-License-Identifier: GPL-3.0-or-later
// DVB-S2 and DVB-S2X.
#include "common/bits.h"
#include "ldpc/families/dvb_tables.h"
#include "ldpc/families/families.h"
#include "ldpc/staircase.h"

#include <cstdlib>
#include <utility>

namespace gr::shaping {
namespace {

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

const dvb_table* table_of(const std::string& name)
{
    for (const dvb_table& table : dvb_tables())
        if (name == table.name)
            return &table;
    return nullptr;
}

std::vector<std::string> names()
{
    std::vector<std::string> result;
    for (const dvb_table& table : dvb_tables())
        result.emplace_back(table.name);
    return result;
}

bool claims(const std::string& name) { return table_of(name) != nullptr; }

code_structure make(const std::string& name)
{
    return staircase_code(name, expand(*table_of(name)));
}

} // namespace

const code_family dvb_family{names, claims, make};

} // namespace gr::shaping
