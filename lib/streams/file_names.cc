// SPDX-License-Identifier: GPL-3.0-or-later
#include "streams/file_names.h"

#include "common/require.h"

#include <boost/locale/utf.hpp>

#include <algorithm>
#include <iomanip>

namespace gr::shaping {
namespace {

namespace utf = boost::locale::utf;

constexpr size_t most_bytes = 255;
constexpr size_t most_extension_bytes = 16;

// The separators of paths, and Unicode's control, format, line-breaking, invisible filler and
// private characters. The format characters include all that change the direction of text.
constexpr std::pair<utf::code_point, utf::code_point> unsafe_ranges[] = {
    {0x00, 0x1f},       {'/', '/'},         {'\\', '\\'},       {0x7f, 0x9f},
    {0xad, 0xad},       {0x34f, 0x34f},     {0x600, 0x605},     {0x61c, 0x61c},
    {0x6dd, 0x6dd},     {0x70f, 0x70f},     {0x890, 0x891},     {0x8e2, 0x8e2},
    {0x115f, 0x1160},   {0x180e, 0x180e},   {0x200b, 0x200f},   {0x2028, 0x202e},
    {0x2060, 0x206f},   {0x3164, 0x3164},   {0xe000, 0xf8ff},   {0xfdd0, 0xfdef},
    {0xfeff, 0xfeff},   {0xffa0, 0xffa0},   {0xfff0, 0xfffb},   {0xfffe, 0xffff},
    {0x110bd, 0x110bd}, {0x110cd, 0x110cd}, {0x13430, 0x1343f}, {0x1bca0, 0x1bca3},
    {0x1d173, 0x1d17a}, {0xe0000, 0x10ffff}};

bool is_safe(utf::code_point point)
{
    return utf::is_valid_codepoint(point) &&
           std::none_of(std::begin(unsafe_ranges), std::end(unsafe_ranges), [&](const auto& range) {
               return range.first <= point && point <= range.second;
           });
}

bool continues_a_character(char byte) { return (static_cast<uint8_t>(byte) & 0xc0) == 0x80; }

} // namespace

std::string safe_name(std::string_view sent)
{
    std::string name;
    for (auto next = sent.begin(); next != sent.end();) {
        const auto first = next;
        const utf::code_point point = utf::utf_traits<char>::decode(next, sent.end());
        if (!utf::is_valid_codepoint(point))
            next = first + 1;
        name += is_safe(point) ? std::string(first, next) : "_";
    }
    name = fitted_name(name.empty() ? "_" : name, "", "");
    // Such a start would hide the file, or make a flag or a home folder of it.
    if (name.find_first_of(".-~ ") == 0)
        name.front() = '_';
    if (name.back() == '.' || name.back() == ' ')
        name.back() = '_';
    const size_t dot = name.rfind('.');
    if (dot != std::string::npos && name.substr(dot) == incomplete_mark)
        name[dot] = '_';
    return name;
}

std::string fitted_name(std::string_view name, std::string_view infix, std::string_view suffix)
{
    size_t dot = name.rfind('.');
    if (dot == std::string::npos || name.size() - dot > most_extension_bytes)
        dot = name.size();
    const std::string ending = join_text(infix, name.substr(dot), suffix);
    size_t kept = std::min(dot, most_bytes - ending.size());
    while (kept < dot && continues_a_character(name[kept]))
        --kept;
    return join_text(name.substr(0, kept), ending);
}

std::string identity_text(uint64_t identity)
{
    return join_text(std::hex, std::setfill('0'), std::setw(16), identity);
}

} // namespace gr::shaping
