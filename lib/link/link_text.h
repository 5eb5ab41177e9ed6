// SPDX-License-Identifier: GPL-3.0-or-later
// A link in names and values: the command's flags that give it, spelt as in JSON.
#pragma once

#include <gnuradio/shaping/chain_format.h>

#include <string>
#include <variant>
#include <vector>

namespace gr::shaping {

struct link_setting {
    std::string name;
    // A code's name can be a path, which need not be UTF-8.
    std::variant<std::string, long, double> value;
};

// Only those that apply to this kind of link, in the order in which they are shown.
SHAPING_API std::vector<link_setting> link_settings(const chain_format& format);

} // namespace gr::shaping
