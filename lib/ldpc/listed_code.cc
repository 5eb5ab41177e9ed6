// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/listed_code.h"

#include "ldpc/encoding/encoders.h"
#include "ldpc/structure_search.h"

#include <algorithm>
#include <numeric>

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

bool holds(const std::vector<uint32_t>& sorted, uint32_t column)
{
    return std::binary_search(sorted.begin(), sorted.end(), column);
}

// Which columns carry data is part of what goes over the wire: docs/codes.md gives the rule.
elimination solver_for(const std::string& name, const listed_matrix& matrix)
{
    std::vector<bool> named(matrix.columns);
    for (const uint32_t column : matrix.data)
        named[column] = true;
    std::vector<uint32_t> order;
    std::copy_if(matrix.punctured.begin(), matrix.punctured.end(), std::back_inserter(order),
                 [&](uint32_t column) { return !named[column]; });
    for (uint32_t column = matrix.columns; column-- > 0;)
        if (!named[column] && !holds(matrix.punctured, column))
            order.push_back(column);
    order.insert(order.end(), matrix.data.begin(), matrix.data.end());
    elimination solver = elimination::greedy(matrix, order);

    for (uint32_t column = 0; column < matrix.columns && !matrix.data.empty(); ++column)
        require(solver.solves(column) != named[column], name, ": the data columns ",
                named[column] ? "are not free: column " : "do not determine column ", column,
                " (counted from 0)", named[column] ? " follows from the others" : "");
    for (const uint32_t column : matrix.punctured)
        require(solver.solves(column) || named[column], name,
                ": the sent columns do not determine the punctured ones; puncture fewer");
    return solver;
}

// `number` has our column for each listed one.
std::vector<wire_run> wire_of(const listed_matrix& matrix, const std::vector<uint32_t>& number,
                              const code_structure& code)
{
    std::vector<wire_run> wire;
    uint32_t place = 0;
    for (uint32_t listed = 0; listed < matrix.columns; ++listed) {
        if (holds(matrix.punctured, listed))
            continue;
        if (wire.empty() || wire.back().column + wire.back().count != number[listed])
            wire.push_back({number[listed], place, 0});
        ++wire.back().count;
        ++place;
    }
    if (wire.size() == 1 && code.unsent_data == 0)
        wire.clear();
    return wire;
}

} // namespace

code_structure listed_code(const std::string& name, const listed_matrix& matrix)
{
    if (const auto table = matrix.data.empty() ? find_staircase(matrix) : std::nullopt)
        return staircase_code(name, *table);

    elimination solver = solver_for(name, matrix);
    code_structure code;
    code.name = name;
    code.names_data = !matrix.data.empty();
    auto& listed = code.listed_column = matrix.data;
    for (uint32_t column = 0; column < matrix.columns && !code.names_data; ++column)
        if (!solver.solves(column))
            listed.push_back(column);
    code.k = listed.size();
    for (uint32_t column = 0; column < matrix.columns; ++column)
        if (solver.solves(column) && !holds(matrix.punctured, column))
            listed.push_back(column);
    const size_t punctured_checks = matrix.columns - listed.size();
    code.unsent_data = matrix.punctured.size() - punctured_checks;
    require(code.k > 0, name, ": the checks leave no column for data");
    require(code.k < listed.size(), name, ": no check bit is sent");
    require(code.k + code.unsent_data < listed.size(), name,
            ": no more bits are sent than there are data bits");
    std::copy_if(matrix.punctured.begin(), matrix.punctured.end(), std::back_inserter(listed),
                 [&](uint32_t column) { return solver.solves(column); });

    std::vector<uint32_t> number(matrix.columns);
    for (uint32_t column = 0; column < matrix.columns; ++column)
        number[code.listed_column[column]] = column;
    code.matrix = {matrix.columns, punctured_checks, renumbered(matrix.rows, number)};
    code.wire = wire_of(matrix, number, code);
    code.circulants = find_circulants(matrix);
    for (uint32_t& column : code.circulants.column)
        column = number[column];
    code.encoder = make_circulant_encoder(code);
    if (!code.encoder)
        code.encoder = make_eliminating_encoder(std::move(solver), code);
    return code;
}

// A repeated bit, or a zero of padding, is one more column with a check of its own.
listed_matrix listing(const code_structure& code)
{
    listed_matrix matrix{code.matrix.columns, code.whole_matrix().rows, {}};
    matrix.rows.insert(matrix.rows.end(), code.dense_rows.begin(), code.dense_rows.end());
    std::vector<uint32_t> listed = code.listed_column;
    if (listed.empty()) {
        listed.resize(matrix.columns);
        std::iota(listed.begin(), listed.end(), 0);
    }
    matrix.rows = renumbered(std::move(matrix.rows), listed);
    if (code.names_data)
        matrix.data.assign(listed.begin(), listed.begin() + code.k);

    std::vector<bool> sent(code.matrix.columns);
    std::fill_n(sent.begin(), code.wire.empty() ? code.matrix.sent() : 0, true);
    for (const wire_run& run : code.wire) {
        std::fill_n(sent.begin() + run.column, run.count, true);
        for (uint32_t i = 0; run.again && i < run.count; ++i)
            matrix.rows.push_back(
                {listed[run.column + i], static_cast<uint32_t>(matrix.columns++)});
    }
    for (size_t i = 0; i < code.padding; ++i)
        matrix.rows.push_back({static_cast<uint32_t>(matrix.columns++)});
    for (size_t column = 0; column < sent.size(); ++column)
        if (!sent[column])
            matrix.punctured.push_back(listed[column]);
    std::sort(matrix.punctured.begin(), matrix.punctured.end());
    return matrix;
}

} // namespace gr::shaping
