// SPDX-License-Identifier: GPL-3.0-or-later
// What received files are called in a folder.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace gr::shaping {

// Ends the name of a file that is not whole.
constexpr std::string_view incomplete_mark = ".incomplete";

// Makes a name from the air fit for a folder and a terminal. It is then 1 to 255 bytes of UTF-8.
std::string safe_name(std::string_view sent);

// Puts `infix` before a safe name's extension and `suffix` behind it, and shortens it to 255 bytes.
std::string fitted_name(std::string_view name, std::string_view infix, std::string_view suffix);

std::string identity_text(uint64_t identity);

} // namespace gr::shaping
