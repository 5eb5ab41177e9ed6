// SPDX-License-Identifier: GPL-3.0-or-later
// What turns the body of a burst into observations of its symbols, whatever its payload.
#pragma once

#include "mapping/observations.h"
#include "modem/burst/segment_reader.h"

namespace gr::shaping {

class body_reader
{
public:
    virtual ~body_reader() = default;

    virtual segment_reader& segments() = 0;

    // Whether it can go on without a lock, and find it again.
    virtual bool can_coast() const { return false; }

    // Appends the symbols that the oldest waiting segment makes final.
    virtual void take_segment(observation_buffer& out) = 0;

    // Appends what is left, and up to `most_unknown` symbols that were not heard.
    virtual void finish(size_t most_unknown, observation_buffer& out) = 0;
};

} // namespace gr::shaping
