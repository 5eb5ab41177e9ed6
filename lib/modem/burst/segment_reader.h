// SPDX-License-Identifier: GPL-3.0-or-later
// What follows a burst, a segment at a time, whatever its payload.
#pragma once

#include <cstddef>

namespace gr::shaping {

struct signal_quality {
    double snr = 0;              // Ec/N0
    double frequency_offset = 0; // of the chip rate
    double clock_offset = 0;     // how much faster the sender's chips come
    bool inverted = false;       // the spectrum; the offsets are those after it is undone
};

class segment_reader
{
public:
    // Segments that are read ahead of the one handed out, so that later pilots refine its phase.
    static constexpr size_t lag = 8;

    virtual ~segment_reader() = default;

    virtual bool can_read() const = 0;
    virtual void read_segment() = 0;
    virtual size_t waiting() const = 0;

    virtual bool is_locked() const = 0;
    virtual double time() const = 0; // in samples, of the middle of the latest segment
    virtual signal_quality quality() const = 0;
    virtual double latest_snr() const = 0; // of one segment
};

} // namespace gr::shaping
