// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/listed_code.h"

#include "ldpc/encoding/encoders.h"
#include "ldpc/structure_search.h"

#include <algorithm>

namespace gr::shaping {
namespace {

std::vector<std::vector<uint32_t>> renumbered(std::vector<std::vector<uint32_t>> rows,
                                              const std::vector<uint32_t>& number)
{
    for (auto& row : rows) {
        for (uint32_t& column : row)
            column = number[column];
        std::sort(row.begin(), row.end());
    }
    return rows;
}

} // namespace

// Which columns carry data is part of what goes over the wire: docs/codes.md gives the rule.
code_structure listed_code(const std::string& name, const listed_matrix& matrix)
{
    if (const auto table = find_staircase(matrix))
        return staircase_code(name, *table);

    std::vector<uint32_t> sent;
    for (uint32_t column = 0; column < matrix.columns; ++column)
        if (!std::binary_search(matrix.punctured.begin(), matrix.punctured.end(), column))
            sent.push_back(column);
    std::vector<uint32_t> order = matrix.punctured;
    order.insert(order.end(), sent.rbegin(), sent.rend());
    elimination solver = elimination::greedy(matrix, order);
    for (const uint32_t column : matrix.punctured)
        require(solver.solves(column), name,
                ": the sent columns do not determine the punctured ones; puncture fewer");

    code_structure code;
    code.name = name;
    for (const bool checks : {false, true}) {
        code.k = code.wire.size();
        for (uint32_t place = 0; place < sent.size(); ++place) {
            if (solver.solves(sent[place]) == checks) {
                code.wire.push_back(place);
                code.listed_column.push_back(sent[place]);
            }
        }
    }
    require(code.k > 0, name, ": the checks leave no column for data");
    require(code.k < sent.size(), name, ": no check bit is sent");
    if (std::is_sorted(code.wire.begin(), code.wire.end()))
        code.wire.clear();
    for (size_t end = 1; end <= code.wire.size(); ++end)
        if (end == code.wire.size() || code.wire[end] != code.wire[end - 1] + 1)
            code.run_ends.push_back(end);
    code.listed_column.insert(code.listed_column.end(), matrix.punctured.begin(),
                              matrix.punctured.end());

    std::vector<uint32_t> number(matrix.columns);
    for (uint32_t column = 0; column < matrix.columns; ++column)
        number[code.listed_column[column]] = column;
    code.matrix = {matrix.columns, matrix.punctured.size(), renumbered(matrix.rows, number)};
    code.circulants = find_circulants(matrix);
    for (uint32_t& column : code.circulants.column)
        column = number[column];
    code.encoder = make_eliminating_encoder(std::move(solver), code);
    return code;
}

listed_matrix listing(const code_structure& code)
{
    const auto& listed = code.listed_column;
    listed_matrix matrix{code.matrix.columns, code.whole_matrix().rows, {}};
    if (!listed.empty())
        matrix.rows = renumbered(std::move(matrix.rows), listed);
    for (size_t column = code.matrix.sent(); column < matrix.columns; ++column)
        matrix.punctured.push_back(listed.empty() ? column : listed[column]);
    return matrix;
}

} // namespace gr::shaping
