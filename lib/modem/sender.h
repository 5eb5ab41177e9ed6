// SPDX-License-Identifier: GPL-3.0-or-later
// The whole sender, from bytes and PDUs to samples.
#pragma once

#include "modem/burst_writer.h"
#include "streams/stream_sender.h"

namespace gr::shaping {

class sender : public stream_sender
{
public:
    sender(const modem_settings& settings, double repair)
        : stream_sender(settings.format, repair), d_bursts(settings), d_sent_format(settings.format)
    {
    }

    // If has_chain(), and no samples are left. Returns the burst's blocks.
    size_t begin_burst()
    {
        if (std::exchange(d_sent_format, format()) != format())
            d_bursts.set_format(*format());
        chain next = next_chain();
        d_bursts.begin(next.take_all());
        return next.blocks();
    }

    burst_writer& burst() { return d_bursts; }

private:
    burst_writer d_bursts;
    chain_format::sptr d_sent_format;
};

} // namespace gr::shaping
