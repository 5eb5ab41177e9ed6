// SPDX-License-Identifier: GPL-3.0-or-later
// Reads a text of whole numbers line by line, however an editor has saved it.
#pragma once

#include "common/require.h"

#include <cstdint>
#include <istream>
#include <memory>
#include <string_view>
#include <vector>

namespace gr::shaping {

// Takes UTF-8 and UTF-16, gzipped or not, any line ends, and comments from #, % or // on. Numbers
// are separated by blanks, commas or semicolons, and may be quoted.
class number_lines
{
public:
    // A comment that starts with one of the `notes` is not skipped: the numbers after that form a
    // line.
    number_lines(std::istream& text, std::string name, std::vector<std::string_view> notes);

    // Moves to the next line that has numbers. At the end of the text, there are none.
    void advance();

    bool ended() const { return d_numbers.empty(); }
    std::string_view note() const { return d_note; } // empty on a plain line
    const std::vector<int64_t>& numbers() const { return d_numbers; }
    size_t line() const { return d_line; }

    template <typename... Parts>
    [[noreturn]] void fail_at(size_t line, const Parts&... message) const
    {
        refuse(d_name, ", line ", line, ": ", message...);
    }

    template <typename... Parts>
    void expect(bool condition, const Parts&... message) const
    {
        if (!condition)
            fail_at(d_line, message...);
    }

private:
    int peek_byte();
    int next_byte();
    int next_utf8(int first);
    int next_unit();
    void step();
    bool at_line_end() const;
    bool at_comment() const;
    bool at_separator() const;
    std::string read_word();
    void skip_line();
    void read_comment();
    void read_number();

    std::unique_ptr<std::streambuf> d_unpacked;
    std::streambuf& d_text;
    std::string d_name;
    std::vector<std::string_view> d_notes;
    std::string_view d_note;
    bool d_wide = false;
    bool d_big_endian = false;
    int d_char = 0;
    int d_next = 0;
    size_t d_line = 0;
    bool d_quoted = false;
    bool d_seen_number = false;
    std::vector<int64_t> d_numbers;
};

} // namespace gr::shaping
