// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/api.h>

#include <string>
#include <vector>

namespace gr::shaping {

// Stands in a flowgraph for a gr-soapy source or sink, and ends when the radio fails. On its own,
// such a block hangs the flowgraph if its start throws, and retries every error for ever.
//
// A failure is logged once and is final. This serves shaping.radios and is not public.
class SHAPING_API radio_guard : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<radio_guard>;

    static sptr make(const gr::block_sptr& radio);

    // The cause and what to try; empty while the radio works.
    virtual std::string failure() const = 0;

    // One for each of SoapySDR's error codes that a read or write has returned, but for time-outs.
    virtual std::vector<std::string> warnings() const = 0;

    // The gaps in the received samples that the driver has reported.
    virtual uint64_t overflows() const = 0;
};

} // namespace gr::shaping
