// SPDX-License-Identifier: GPL-3.0-or-later
// PMT symbols for text that has numbers from the air in it. PMT never frees a symbol.
#pragma once

#include <pmt/pmt.h>

#include <mutex>
#include <set>
#include <string>

namespace gr::shaping {

class symbol_budget
{
public:
    // Past the limit, a new text has "?" for each of its numbers, which leaves only a few texts.
    pmt::pmt_t intern(const std::string& text)
    {
        const std::lock_guard lock(d_mutex);
        if (d_texts.size() < most_texts)
            d_texts.insert(text);
        return pmt::intern(d_texts.count(text) > 0 ? text : without_numbers(text));
    }

private:
    static constexpr size_t most_texts = 1024;

    static std::string without_numbers(const std::string& text)
    {
        std::string out;
        for (const char letter : text) {
            if (letter < '0' || letter > '9')
                out += letter;
            else if (out.empty() || out.back() != '?')
                out += '?';
        }
        return out;
    }

    std::mutex d_mutex;
    std::set<std::string> d_texts;
};

} // namespace gr::shaping
