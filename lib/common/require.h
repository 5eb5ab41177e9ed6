// SPDX-License-Identifier: GPL-3.0-or-later
// Argument checks.
#pragma once

#include <sstream>
#include <stdexcept>
#include <string>

namespace gr::shaping {

template <typename... Parts>
std::string join_text(const Parts&... parts)
{
    std::ostringstream text;
    text.imbue(std::locale::classic());
    (text << ... << parts);
    return text.str();
}

template <typename... Parts>
[[noreturn]] void refuse(const Parts&... message)
{
    throw std::invalid_argument(join_text(message...));
}

// Throws std::invalid_argument, which reaches Python as ValueError.
template <typename... Parts>
void require(bool condition, const Parts&... message)
{
    if (!condition)
        refuse(message...);
}

// Python's None arrives as a null pointer.
template <typename Pointer>
Pointer not_null(const Pointer& pointer, const char* name)
{
    require(pointer != nullptr, name, " is missing");
    return pointer;
}

} // namespace gr::shaping
