// SPDX-License-Identifier: GPL-3.0-or-later
// A body whose symbols differ in duration.
#pragma once

#include "framing/chain_priors.h"
#include "modem/burst/body_reader.h"
#include "modem/burst/burst_header.h"
#include "modem/burst/synchroniser.h"
#include "modem/duration/duration_detector.h"

namespace gr::shaping {

class duration_body : public body_reader
{
public:
    // The synchroniser, which has read the header, and the burst's format must outlive it.
    duration_body(synchroniser& sync, const burst_contents& burst)
        : d_sync(sync), d_left(burst.symbols),
          d_detector(burst.durations, burst.symbols, burst.format->matcher()->p_one(),
                     chain_priors(*burst.format, burst.version, burst.symbols))
    {
        sync.expect(waveform::body_pilots(burst.version));
    }

    segment_reader& segments() override { return d_sync; }

    void take_segment(observation_buffer& out) override
    {
        const soft_segment chips = d_sync.take_segment();
        const size_t before = out.llrs.size();
        d_detector.push(chips.data(), chips.size(), out.llrs);
        d_left -= out.llrs.size() - before;
    }

    void finish(size_t most_unknown, observation_buffer& out) override
    {
        const size_t before = out.llrs.size();
        d_detector.finish(out.llrs);
        out.llrs.resize(std::min(out.llrs.size() + most_unknown, before + d_left));
    }

private:
    synchroniser& d_sync;
    size_t d_left; // symbols
    duration_detector d_detector;
};

} // namespace gr::shaping
