// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/files/matrix_file.h"

namespace gr::shaping {

void check_size(const number_lines& lines, int64_t rows, int64_t columns, uint64_t ones)
{
    lines.expect(rows > 0 && columns > 0, "a matrix of ", rows, " by ", columns, " is empty");
    const std::string problem = listed_matrix::size_problem(rows, columns, ones);
    lines.expect(problem.empty(), problem);
}

listed_matrix read_matrix(std::istream& text, const std::string& name)
{
    number_lines lines(text, name, puncturing_note);
    lines.expect(!lines.ended(), "the file has no numbers");
    if (lines.is_note() || lines.numbers().size() == 2)
        return read_alist(lines);
    lines.expect(lines.numbers().size() == 3,
                 "an alist starts with 'columns rows' and a base matrix with 'columns rows Z', but "
                 "this line has ",
                 lines.numbers().size(), " numbers");
    return read_base_matrix(lines);
}

} // namespace gr::shaping
