// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/bootstrap_deframer_fb.h>

#include "blocks/deframer_block.h"

namespace gr::shaping {
namespace {

class deframer_impl : public bootstrap_deframer_fb, public deframer_block
{
public:
    deframer_impl(const chain_format::sptr& format, bool zero_fill, int max_iterations)
        : gr::block("bootstrap_deframer_fb", io_signature::make(1, 1, sizeof(float)),
                    io_signature::make(0, 1, 1)),
          deframer_block(format, zero_fill, max_iterations)
    {
    }

private:
    size_t take(size_t port, const void* items, size_t count) override
    {
        size_t burst_end = 0;
        uint64_t missed = 0;
        for (const tag_t& tag : tags_on(port, count)) {
            const bool starts = pmt::eq(tag.key, d_start_key) && pmt::is_u8vector(tag.value);
            const bool misses = pmt::eq(tag.key, d_missed_key) && pmt::is_integer(tag.value);
            if ((starts || misses) && tag.offset > 0)
                count = std::min<uint64_t>(count, tag.offset);
            else if (starts)
                begin_burst(pmt::u8vector_elements(tag.value));
            else if (misses)
                missed += std::max(pmt::to_long(tag.value), 0L);
            else if (d_in_burst && pmt::eq(tag.key, d_end_key) && tag.offset < count)
                burst_end = count = tag.offset + 1;
        }
        d_receiver.streams().note_unopened_chains(missed);
        d_chains_before += missed;
        count = receive(static_cast<const float*>(items), count);
        if (count == burst_end)
            end_burst();
        return count;
    }

    void begin_burst(const std::vector<uint8_t>& link)
    {
        d_in_burst |= follow(link);
        d_chains_before = d_receiver.streams().chains();
    }

    // Each burst holds a chain, even if no marker was found in it.
    void end_burst()
    {
        d_receiver.cut(d_receiver.format());
        d_in_burst = false;
        if (d_receiver.streams().chains() == d_chains_before)
            d_receiver.streams().note_unopened_chains(1);
    }

    const pmt::pmt_t d_missed_key = pmt::intern("bursts_missed");
    const pmt::pmt_t d_start_key = pmt::intern("burst_start");
    const pmt::pmt_t d_end_key = pmt::intern("burst_end");
    bool d_in_burst = false;
    uint64_t d_chains_before = 0; // this burst
};

} // namespace

bootstrap_deframer_fb::sptr bootstrap_deframer_fb::make(const chain_format::sptr& format,
                                                        bool zero_fill, int max_iterations)
{
    return gnuradio::make_block_sptr<deframer_impl>(not_null(format, "format"), zero_fill,
                                                    max_iterations);
}

} // namespace gr::shaping
