// SPDX-License-Identifier: GPL-3.0-or-later
// The flags that a sender should use at its present gain, from whatever it was heard to send.
#pragma once

#include "link/snr_history.h"
#include "modem/burst_receiver.h"

namespace gr::shaping {

class link_adviser
{
public:
    // Of all news, in order.
    void note(const receiver_status& status);
    void note(const received_packet& packet);

    // Empty before any burst.
    std::string flags() const;

private:
    snr_history d_history; // as the default signal would have had it
};

} // namespace gr::shaping
