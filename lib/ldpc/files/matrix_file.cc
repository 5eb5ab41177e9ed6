// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/files/matrix_file.h"

#include <algorithm>
#include <map>

namespace gr::shaping {
namespace {

struct note {
    size_t line;
    std::vector<int64_t> columns;
};

void add_punctured(const number_lines& lines, const note& given, listed_matrix& matrix)
{
    int64_t previous = 0;
    for (const int64_t column : given.columns) {
        if (column <= previous || column > static_cast<int64_t>(matrix.columns))
            lines.fail_at(given.line, "punctured columns must ascend from 1 to ", matrix.columns);
        matrix.punctured.push_back(column - 1);
        previous = column;
    }
    auto& all = matrix.punctured;
    std::sort(all.begin(), all.end());
    all.erase(std::unique(all.begin(), all.end()), all.end());
}

void add_data(const number_lines& lines, const note& given, listed_matrix& matrix)
{
    if (given.columns.empty() || given.columns.size() % 2 != 0)
        lines.fail_at(given.line, "the data line needs the first and the last column of each run");
    std::vector<bool> taken(matrix.columns);
    for (size_t i = 0; i < given.columns.size(); i += 2) {
        const int64_t first = given.columns[i];
        const int64_t last = given.columns[i + 1];
        if (first < 1 || last < first || last > static_cast<int64_t>(matrix.columns))
            lines.fail_at(given.line, "the data columns ", first, " to ", last,
                          " are no run within 1 to ", matrix.columns);
        for (int64_t column = first - 1; column < last; ++column) {
            if (taken[column])
                lines.fail_at(given.line, "the data line names column ", column + 1, " twice");
            taken[column] = true;
            matrix.data.push_back(column);
        }
    }
}

} // namespace

void check_size(const number_lines& lines, int64_t rows, int64_t columns, uint64_t ones)
{
    lines.expect(rows > 0 && columns > 0, "a matrix of ", rows, " by ", columns, " is empty");
    const std::string problem = listed_matrix::size_problem(rows, columns, ones);
    lines.expect(problem.empty(), problem);
}

listed_matrix read_matrix(std::istream& text, const std::string& name)
{
    number_lines lines(text, name, {puncturing_note, data_note});
    std::map<std::string_view, note> notes;
    for (; !lines.ended() && !lines.note().empty(); lines.advance()) {
        const char* const kind = lines.note() == data_note ? "data" : "puncturing";
        const auto& numbers = lines.numbers();
        lines.expect(numbers[0] == 1, "the ", kind, " line has version ", numbers[0],
                     "; this release reads version 1");
        lines.expect(notes.count(lines.note()) == 0, "this is a second ", kind, " line");
        notes[lines.note()] = {lines.line(), {numbers.begin() + 1, numbers.end()}};
    }
    lines.expect(!lines.ended(), "the file has no numbers");
    lines.expect(lines.numbers().size() == 2 || lines.numbers().size() == 3,
                 "an alist starts with 'columns rows' and a base matrix with 'columns rows Z', but "
                 "this line has ",
                 lines.numbers().size(), " numbers");
    listed_matrix matrix =
        lines.numbers().size() == 2 ? read_alist(lines) : read_base_matrix(lines);
    for (const auto& [kind, given] : notes)
        (kind == data_note ? add_data : add_punctured)(lines, given, matrix);
    return matrix;
}

} // namespace gr::shaping
