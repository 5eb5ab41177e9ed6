// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/families/lifted_code.h"

#include "ldpc/encoding/encoders.h"

#include <cstdlib>

namespace gr::shaping {

code_structure lifted_code(const std::string& name, lifted_matrix matrix)
{
    const size_t lanes = matrix.groups * matrix.z;
    code_structure code;
    code.name = name;
    code.matrix = {lanes - matrix.shortened, matrix.punctured, {}};
    code.k = code.matrix.columns - matrix.layers.size() * matrix.z;
    code.circulants = {matrix.z, std::vector<uint32_t>(lanes, code.matrix.columns),
                       std::move(matrix.layers)};
    for (uint32_t column = 0; column < code.matrix.columns; ++column)
        code.circulants.column[column + (column < matrix.shortened_from ? 0 : matrix.shortened)] =
            column;
    code.encoder = make_circulant_encoder(code);
    return code;
}

std::vector<std::vector<int>> table_lines(const char* text)
{
    std::vector<std::vector<int>> lines(1);
    while (*text != '\0') {
        if (*text >= '0' && *text <= '9') {
            char* end = nullptr;
            lines.back().push_back(static_cast<int>(std::strtol(text, &end, 10)));
            text = end;
        } else if (const char mark = *text++; mark == '-') {
            lines.back().push_back(-1);
        } else if (mark == ';') {
            lines.emplace_back();
        }
    }
    lines.pop_back();
    return lines;
}

} // namespace gr::shaping
