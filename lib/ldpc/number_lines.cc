// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/number_lines.h"

#include "ldpc/listed_matrix.h"

#include <charconv>
#include <cmath>

namespace gr::shaping {
namespace {

constexpr int end_of_text = std::char_traits<char>::eof();
constexpr int byte_order_mark = 0xfeff;
constexpr int no_break_space = 0xa0;
constexpr int dos_end_mark = 0x1a;

} // namespace

number_lines::number_lines(std::istream& text, std::string name, std::string_view note)
    : d_text(*text.rdbuf()), d_name(std::move(name)), d_note(note)
{
    const int first = d_text.sbumpc();
    const int second = d_text.sgetc();
    d_big_endian = first == 0xfe || first == 0;
    d_wide = second != end_of_text && (d_big_endian || first == 0xff || second == 0);
    d_next = first;
    if (d_wide) {
        d_next = d_big_endian ? first << 8 | second : second << 8 | first;
        d_text.sbumpc();
    } else if (first == 0xef && second == 0xbb && d_text.snextc() == 0xbf) {
        d_next = byte_order_mark;
        d_text.sbumpc();
    }
    step();
    advance();
}

int number_lines::next_unit()
{
    const int first = d_text.sbumpc();
    if (!d_wide)
        return first == 0xc2 && d_text.sgetc() == no_break_space ? d_text.sbumpc() : first;
    const int second = d_text.sbumpc();
    if (first == end_of_text || second == end_of_text)
        return end_of_text;
    return d_big_endian ? first << 8 | second : second << 8 | first;
}

void number_lines::step()
{
    d_char = d_next;
    if (d_char != end_of_text)
        d_next = next_unit();
}

bool number_lines::at_line_end() const
{
    return d_char == '\n' || (d_char == '\r' && d_next != '\n') || d_char == end_of_text;
}

bool number_lines::at_comment() const
{
    return d_char == '#' || d_char == '%' || (d_char == '/' && d_next == '/');
}

bool number_lines::at_separator() const
{
    return d_char == ' ' || (d_char >= '\t' && d_char <= '\r') || d_char == ',' || d_char == ';' ||
           d_char == no_break_space || d_char == byte_order_mark || d_char == dos_end_mark;
}

void number_lines::advance()
{
    d_numbers.clear();
    while (d_numbers.empty() && d_char != end_of_text) {
        ++d_line;
        d_is_note = false;
        while (!at_line_end()) {
            if (at_separator())
                step();
            else if (at_comment())
                read_comment();
            else
                read_number();
        }
        step();
    }
    d_line = std::max<size_t>(d_line, 1);
}

void number_lines::read_comment()
{
    size_t matched = 0;
    for (; matched < d_note.size() && d_char == d_note[matched]; ++matched)
        step();
    if (matched == d_note.size() && d_numbers.empty()) {
        d_is_note = true;
        return;
    }
    while (!at_line_end())
        step();
}

// Through a double, because NumPy and Matlab save whole numbers as 1.0e+00.
void number_lines::read_number()
{
    constexpr size_t longest = 32;
    std::string word;
    for (; word.size() < longest && !at_line_end() && !at_separator() && !at_comment(); step())
        word += d_char >= ' ' && d_char <= '~' ? static_cast<char>(d_char) : '?';
    double value = NAN;
    const char* const end = word.data() + word.size();
    expect(word.size() < longest && std::from_chars(word.data(), end, value).ptr == end &&
               value == std::floor(value),
           "'", word, "' is not a whole number");
    expect(std::abs(value) < 1e15, word, " is past the limit of ", listed_matrix::max_columns,
           " rows and columns");
    expect(d_numbers.size() < listed_matrix::max_columns, "the line is past the limit of ",
           listed_matrix::max_columns, " numbers");
    d_numbers.push_back(static_cast<int64_t>(value));
}

} // namespace gr::shaping
