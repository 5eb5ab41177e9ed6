// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/files/number_lines.h"

#include "ldpc/files/gzip_buffer.h"
#include "ldpc/listed_matrix.h"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace gr::shaping {
namespace {

constexpr int end_of_text = std::char_traits<char>::eof();
constexpr int byte_order_mark = 0xfeff;
constexpr int dos_end_mark = 0x1a;
constexpr int unreadable = 0xfffd;
constexpr size_t longest_word = 32;

// What typesetting makes of blanks, minus signs and quotes, as ASCII. 0x96 is Windows-1252's dash.
int plain(int c)
{
    if (c == 0xa0 || (c >= 0x2000 && c <= 0x200b) || c == 0x202f || c == 0x3000 ||
        c == byte_order_mark || c == dos_end_mark)
        return ' ';
    if (c == 0x2212 || (c >= 0x2010 && c <= 0x2014) || c == 0xfe63 || c == 0xff0d || c == 0x96)
        return '-';
    return c == 0x201c || c == 0x201d ? '"' : c;
}

// A word holds this for every character that is not printable ASCII.
constexpr char other = '*';

// #REF!, #NAME?, #N/A and their translations, which are all in capitals.
bool is_spreadsheet_error(const std::string& word)
{
    for (const char* missing : {"#N/A", "#NV", "#N/D", "#N/B", "#*/*"})
        if (word == missing)
            return true;
    return word.size() > 3 && word[0] == '#' && (word.back() == '!' || word.back() == '?') &&
           std::all_of(word.begin() + 1, word.end() - 1, [](char c) {
               return (c >= 'A' && c <= 'Z') || c == '/' || c == '0' || c == '.' || c == other;
           });
}

bool is_packed(const std::string& first_word)
{
    return first_word.rfind("PK**", 0) == 0 || first_word.rfind("BZh", 0) == 0 ||
           first_word.rfind("*7zXZ", 0) == 0;
}

} // namespace

number_lines::number_lines(std::istream& text, std::string name,
                           std::vector<std::string_view> notes)
    : d_unpacked(text.rdbuf()->sgetc() == gzip_buffer::first_byte
                     ? std::make_unique<gzip_buffer>(*text.rdbuf())
                     : nullptr),
      d_text(d_unpacked ? *d_unpacked : *text.rdbuf()), d_name(std::move(name)),
      d_notes(std::move(notes))
{
    const int first = next_byte();
    const int second = peek_byte();
    d_big_endian = first == 0xfe || first == 0;
    d_wide = second != end_of_text && (d_big_endian || first == 0xff || second == 0);
    if (d_wide) {
        d_next = plain(d_big_endian ? first << 8 | second : second << 8 | first);
        next_byte();
    } else {
        d_next = plain(next_utf8(first));
    }
    step();
    advance();
}

int number_lines::peek_byte()
{
    try {
        return d_text.sgetc();
    } catch (const gzip_buffer::error& error) {
        fail_at(std::max<size_t>(d_line, 1), error.what());
    }
}

int number_lines::next_byte() { return peek_byte() == end_of_text ? end_of_text : d_text.sbumpc(); }

// A byte that starts no sequence stands for itself, as in Latin-1.
int number_lines::next_utf8(int first)
{
    if (first < 0xc2 || first > 0xef)
        return first;
    const bool three = first >= 0xe0;
    int code = first & (three ? 0x0f : 0x1f);
    for (int left = three ? 2 : 1; left > 0; --left) {
        if ((peek_byte() & 0xc0) != 0x80)
            return first;
        code = code << 6 | (next_byte() & 0x3f);
    }
    return code < 0x80 ? unreadable : code;
}

int number_lines::next_unit()
{
    const int first = next_byte();
    if (!d_wide)
        return next_utf8(first);
    const int second = next_byte();
    if (first == end_of_text || second == end_of_text)
        return end_of_text;
    return d_big_endian ? first << 8 | second : second << 8 | first;
}

void number_lines::step()
{
    d_quoted = d_quoted != (d_char == '"');
    d_char = d_next;
    if (d_char != end_of_text)
        d_next = plain(next_unit());
}

bool number_lines::at_line_end() const
{
    return d_char == '\n' || (d_char == '\r' && d_next != '\n') || d_char == end_of_text;
}

bool number_lines::at_comment() const
{
    return d_char == '#' || d_char == '%' || (d_char == '/' && d_next == '/');
}

// A comma within quotes groups digits or marks decimals, so it must not make two numbers of one.
bool number_lines::at_separator() const
{
    return d_char == ' ' || (d_char >= '\t' && d_char <= '\r') || (d_char == ',' && !d_quoted) ||
           d_char == ';' || d_char == '"' || d_char == '\'';
}

void number_lines::advance()
{
    d_numbers.clear();
    while (d_numbers.empty() && d_char != end_of_text) {
        ++d_line;
        d_note = {};
        d_quoted = false;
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

// Up to a separator or a comment. The # that a word starts with belong to it.
std::string number_lines::read_word()
{
    std::string word;
    for (; word.size() < longest_word && d_char == '#'; step())
        word += '#';
    for (; word.size() < longest_word && !at_line_end() && !at_separator() && !at_comment(); step())
        word += d_char >= ' ' && d_char <= '~' ? static_cast<char>(d_char) : other;
    return word;
}

void number_lines::skip_line()
{
    while (!at_line_end())
        step();
}

// A spreadsheet's error looks like a comment, and would take the rest of its row along.
void number_lines::read_comment()
{
    const std::string word = read_word();
    // A number that is too wide for its column shows as ###.
    const bool too_wide = word.size() > 2 && word.find_first_not_of('#') == std::string::npos &&
                          (d_char == ',' || d_char == ';' || d_char == '\t') &&
                          (d_next == '-' || d_next == '#' || (d_next >= '0' && d_next <= '9'));
    if (too_wide || is_spreadsheet_error(word)) {
        while (!at_line_end() && at_separator())
            step();
        // "#NOTE! from table 2" is a comment, and so is "#NOTE!" above the first number.
        const bool prose = d_char >= 'A' || (at_line_end() && !d_seen_number);
        expect(prose, "'", word,
               "' is a spreadsheet's error where a number belongs; a comment starts with '# '");
    } else if (d_numbers.empty()) {
        for (std::string seen = word; d_char > 0 && d_char < 128;) {
            seen += static_cast<char>(d_char);
            const auto note = std::find_if(d_notes.begin(), d_notes.end(), [&](std::string_view n) {
                return n.substr(0, seen.size()) == seen;
            });
            if (note == d_notes.end())
                break;
            step();
            if (*note == seen) {
                d_note = *note;
                return;
            }
        }
    }
    skip_line();
}

// Through a double, because NumPy and Matlab save whole numbers as 1.0e+00.
void number_lines::read_number()
{
    const std::string word = read_word();
    if (d_line == 1 && d_numbers.empty()) {
        expect(!is_packed(word), "this is an archive or a workbook; give text, or gzipped text");
        if (word.rfind("sep=", 0) == 0) { // Excel's hint
            skip_line();
            return;
        }
    }
    double value = NAN;
    const char* const end = word.data() + word.size();
    expect(word.size() < longest_word && std::from_chars(word.data(), end, value).ptr == end &&
               value == std::floor(value),
           "'", word, "' is not a whole number");
    expect(std::abs(value) < 1e15, word, " is past the limit of ", listed_matrix::max_columns,
           " rows and columns");
    expect(d_numbers.size() < listed_matrix::max_columns, "the line is past the limit of ",
           listed_matrix::max_columns, " numbers");
    d_seen_number = true;
    d_numbers.push_back(static_cast<int64_t>(value));
}

} // namespace gr::shaping
