// SPDX-License-Identifier: GPL-3.0-or-later
// MacKay's alist format: the size, the largest weights, all weights, and then the matrix twice.
#include "ldpc/files/matrix_file.h"

#include <algorithm>

namespace gr::shaping {
namespace {

using lists = std::vector<std::vector<uint32_t>>;

// The columns or the rows.
struct side {
    const char* name = nullptr;
    int64_t count = 0;
    int64_t max_weight = 0;
    uint64_t ones = 0;
    std::vector<uint32_t> weights;
    lists entries;
    std::vector<size_t> line;
};

void read_pair(number_lines& lines, const char* what, int64_t& first, int64_t& second)
{
    lines.expect(!lines.ended(), "the file ends before ", what);
    lines.expect(lines.numbers().size() == 2, what, " must be two numbers, not ",
                 lines.numbers().size());
    first = lines.numbers()[0];
    second = lines.numbers()[1];
}

// Leaves `lines` on the last line of the weights, which may be wrapped.
void read_weights(number_lines& lines, side& own, const side& other)
{
    const auto count = static_cast<size_t>(own.count);
    size_t first_line = 0;
    while (own.weights.size() < count) {
        lines.advance();
        first_line = own.weights.empty() ? lines.line() : first_line;
        lines.expect(!lines.ended(), "the file ends after ", own.weights.size(), " of ", count, " ",
                     own.name, " weights");
        if (own.weights.size() + lines.numbers().size() > count)
            lines.fail_at(first_line, "the ", own.name, " weights here are not the ", count,
                          " that the size announces");
        for (const int64_t weight : lines.numbers()) {
            const int64_t most = std::min(own.max_weight, other.count);
            lines.expect(weight >= 0 && weight <= most, own.name, " ", own.weights.size() + 1,
                         " has the weight ", weight, "; the first two lines allow 0 to ", most);
            own.weights.push_back(weight);
            own.ones += weight;
        }
    }
    check_size(lines, other.count, own.count, own.ones);
}

// A list may be wrapped, and padded with zeros.
void read_list(number_lines& lines, side& own, const side& other)
{
    const size_t number = own.entries.size() + 1;
    const size_t weight = own.weights[number - 1];
    auto& list = own.entries.emplace_back();
    own.line.push_back(lines.line());
    if (weight == 0 && (lines.ended() || lines.numbers()[0] != 0)) // its line is blank
        return;
    bool padded = false;
    do {
        lines.expect(!lines.ended(), "the file ends before the list of ", own.name, " ", number,
                     " of ", own.count, " is complete");
        for (const int64_t entry : lines.numbers()) {
            lines.expect(entry >= 0 && entry <= other.count, own.name, " ", number, " lists ",
                         other.name, " ", entry, ", but there are ", other.count);
            padded = padded || entry == 0;
            if (entry != 0)
                list.push_back(entry - 1);
        }
        lines.advance();
    } while (list.size() < weight && !padded);

    if (list.size() != weight)
        lines.fail_at(own.line.back(), own.name, " ", number, " does not list the ", weight, " ",
                      other.name, "s that its weight announces, counted from 1");
    std::sort(list.begin(), list.end());
    if (const auto twice = std::adjacent_find(list.begin(), list.end()); twice != list.end())
        lines.fail_at(own.line.back(), own.name, " ", number, " lists ", other.name, " ",
                      *twice + 1, " twice");
}

// Both sides have as many ones, so one direction is enough.
void cross_check(const number_lines& lines, const side& own, const side& other)
{
    for (uint32_t i = 0; i < own.entries.size(); ++i)
        for (const uint32_t j : own.entries[i])
            if (!std::binary_search(other.entries[j].begin(), other.entries[j].end(), i))
                lines.fail_at(own.line[i], own.name, " ", i + 1, " lists ", other.name, " ", j + 1,
                              ", which does not list it on line ", other.line[j]);
}

void write_numbers(const std::vector<uint32_t>& numbers, uint32_t add, size_t padded_to,
                   std::string& text)
{
    for (size_t i = 0; i < std::max(numbers.size(), padded_to); ++i)
        text.append(i > 0 ? " " : "")
            .append(std::to_string(i < numbers.size() ? numbers[i] + add : 0));
    text += '\n';
}

std::vector<uint32_t> weights_of(const lists& entries)
{
    std::vector<uint32_t> weights;
    for (const auto& list : entries)
        weights.push_back(list.size());
    return weights;
}

} // namespace

listed_matrix read_alist(number_lines& lines)
{
    side first, second;
    read_pair(lines, "the size", first.count, second.count);
    const bool swapped = first.count < second.count;
    side& columns = swapped ? second : first;
    side& rows = swapped ? first : second;
    columns.name = "column";
    rows.name = "row";
    check_size(lines, rows.count, columns.count);
    lines.advance();
    read_pair(lines, "the largest weights", first.max_weight, second.max_weight);
    read_weights(lines, first, second);
    read_weights(lines, second, first);
    lines.expect(first.ones == second.ones, "the ", second.name, " weights add up to ", second.ones,
                 ", but the ", first.name, " weights to ", first.ones);
    lines.advance();
    for (int64_t i = 0; i < first.count; ++i)
        read_list(lines, first, second);
    for (int64_t i = 0; i < second.count; ++i)
        read_list(lines, second, first);
    lines.expect(lines.ended(), "numbers follow the last ", second.name);
    cross_check(lines, second, first);

    return {static_cast<size_t>(columns.count), std::move(rows.entries), {}};
}

std::string alist_text(const listed_matrix& matrix)
{
    std::string text;
    if (!matrix.punctured.empty()) {
        text = join_text(puncturing_note, "1 ");
        write_numbers(matrix.punctured, 1, 0, text);
    }
    if (!matrix.data.empty()) {
        std::vector<uint32_t> ends;
        for (const uint32_t column : matrix.data) {
            if (ends.empty() || ends.back() + 1 != column)
                ends.insert(ends.end(), 2, column);
            ends.back() = column;
        }
        text += join_text(data_note, "1 ");
        write_numbers(ends, 1, 0, text);
    }
    const lists columns = transposed(matrix.rows, matrix.columns);
    const auto column_weights = weights_of(columns);
    const auto row_weights = weights_of(matrix.rows);
    const uint32_t most_rows = *std::max_element(column_weights.begin(), column_weights.end());
    const uint32_t most_columns = *std::max_element(row_weights.begin(), row_weights.end());
    text += join_text(matrix.columns, " ", matrix.rows.size(), "\n", most_rows, " ", most_columns,
                      "\n");
    write_numbers(column_weights, 0, 0, text);
    write_numbers(row_weights, 0, 0, text);
    for (const auto& list : columns)
        write_numbers(list, 1, most_rows, text);
    for (const auto& list : matrix.rows)
        write_numbers(list, 1, most_columns, text);
    return text;
}

} // namespace gr::shaping
