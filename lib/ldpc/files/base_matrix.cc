// SPDX-License-Identifier: GPL-3.0-or-later
// The .qc format: 'columns rows Z', a shift per block of Z by Z, and which blocks are sent.
#include "ldpc/files/matrix_file.h"

#include <algorithm>

namespace gr::shaping {
namespace {

struct block {
    uint32_t row;
    uint32_t column;
    uint32_t shift;
};

// The longer side of the table is the columns, whichever way the first line names them.
std::vector<block> read_shifts(number_lines& lines, size_t rows, size_t columns, size_t z)
{
    const bool upright = lines.numbers().size() != rows || rows == columns;
    const size_t height = upright ? rows : columns;
    const size_t width = upright ? columns : rows;
    std::vector<block> blocks;
    for (uint32_t i = 0; i < height; ++i, lines.advance()) {
        lines.expect(!lines.ended(), "the file ends after ", i, " of ", height, " lines of shifts");
        lines.expect(lines.numbers().size() == width, "the line has ", lines.numbers().size(),
                     " shifts, not ", width);
        for (uint32_t j = 0; j < width; ++j) {
            const int64_t shift = lines.numbers()[j];
            lines.expect(shift >= -1, "the shift ", shift,
                         " is neither 0 or more, nor -1 for a block of zeros");
            if (shift >= 0) // 5G's tables serve several Z, modulo each
                blocks.push_back({upright ? i : j, upright ? j : i,
                                  static_cast<uint32_t>(shift % static_cast<int64_t>(z))});
        }
        check_size(lines, rows * z, columns * z, blocks.size() * z);
    }
    return blocks;
}

std::vector<uint32_t> read_puncturing(number_lines& lines, size_t columns, size_t z)
{
    std::vector<uint32_t> punctured;
    if (lines.ended())
        return punctured;
    const auto& sent = lines.numbers();
    lines.expect(sent.size() == columns && std::all_of(sent.begin(), sent.end(),
                                                       [](int64_t s) { return s == 0 || s == 1; }),
                 "the shifts are complete, and only a puncturing line may follow: ", columns,
                 " times 1 for sent or 0 for punctured");
    for (uint32_t column = 0; column < columns * z; ++column)
        if (sent[column / z] == 0)
            punctured.push_back(column);
    lines.advance();
    lines.expect(lines.ended(), "numbers follow the puncturing line");
    return punctured;
}

} // namespace

listed_matrix read_base_matrix(number_lines& lines)
{
    const int64_t rows = std::min(lines.numbers()[0], lines.numbers()[1]);
    const int64_t columns = std::max(lines.numbers()[0], lines.numbers()[1]);
    const int64_t z = lines.numbers()[2];
    check_size(lines, rows, columns);
    lines.expect(z >= 1 && z <= static_cast<int64_t>(listed_matrix::max_columns), "Z is ", z,
                 "; it must be from 1 to the limit of ", listed_matrix::max_columns);
    check_size(lines, rows * z, columns * z);
    lines.advance();
    const auto blocks = read_shifts(lines, rows, columns, z);

    listed_matrix matrix{static_cast<size_t>(columns * z), {}, read_puncturing(lines, columns, z)};
    matrix.rows.resize(rows * z);
    for (const block& b : blocks)
        for (int64_t i = 0; i < z; ++i)
            matrix.rows[b.row * z + i].push_back(b.column * z + (i + b.shift) % z);
    return matrix;
}

} // namespace gr::shaping
