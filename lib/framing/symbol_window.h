// SPDX-License-Identifier: GPL-3.0-or-later
// The latest observations of a receiver. Positions count symbols from the first one.
#pragma once

#include "mapping/observations.h"

#include <cstdint>

namespace gr::shaping {

class symbol_window
{
public:
    uint64_t end() const { return d_start + d_buffer.size(); }
    observations at(uint64_t position) const { return d_buffer.view() + (position - d_start); }

    void append(const observations& row, size_t count) { d_buffer.append(row, count); }

    // It may keep some more, so that the rest is seldom moved.
    void forget_before(uint64_t position)
    {
        constexpr size_t worth_moving = 2048;
        if (position > d_start + worth_moving) {
            d_buffer.drop_first(position - d_start);
            d_start = position;
        }
    }

    void clear()
    {
        d_buffer.clear();
        d_start = 0;
    }

private:
    observation_buffer d_buffer;
    uint64_t d_start = 0;
};

} // namespace gr::shaping
