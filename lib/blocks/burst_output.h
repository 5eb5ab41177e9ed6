// SPDX-License-Identifier: GPL-3.0-or-later
// The samples of bursts on a block's output, with the tags that radios need.
#pragma once

#include "modem/burst_writer.h"

#include <pmt/pmt.h>

namespace gr::shaping {

// Base is a buffered_block.
template <class Base>
class burst_output : public Base
{
protected:
    static constexpr size_t step = 8192; // samples at a time

    using Base::Base;

    void tag_start_of(const burst_writer& burst)
    {
        this->tag_next(pmt::intern("tx_sob"), pmt::PMT_T);
        this->tag_next(pmt::intern("packet_len"),
                       pmt::from_long(static_cast<long>(burst.samples_left())));
    }

    void put_out_some_of(burst_writer& burst)
    {
        const size_t count = std::min<uint64_t>(burst.samples_left(), step);
        if (count == burst.samples_left())
            this->tag_next(pmt::intern("tx_eob"), pmt::PMT_T, count - 1);
        this->queue().resize(count * sizeof(sample));
        burst.generate(reinterpret_cast<sample*>(this->queue().data()), count);
    }
};

} // namespace gr::shaping
