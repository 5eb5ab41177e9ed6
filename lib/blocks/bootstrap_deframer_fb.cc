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
        for (const tag_t& tag : tags_on(port, count)) {
            const bool starts = pmt::eq(tag.key, d_start_key) && pmt::is_u8vector(tag.value);
            if (starts && tag.offset == 0)
                d_in_burst |= follow(pmt::u8vector_elements(tag.value));
            else if (starts)
                count = std::min<uint64_t>(count, tag.offset);
            else if (d_in_burst && pmt::eq(tag.key, d_end_key) && tag.offset < count)
                burst_end = count = tag.offset + 1;
        }
        count = receive(static_cast<const float*>(items), count);
        if (count == burst_end) {
            d_receiver.cut(d_receiver.format());
            d_in_burst = false;
        }
        return count;
    }

    const pmt::pmt_t d_start_key = pmt::intern("burst_start");
    const pmt::pmt_t d_end_key = pmt::intern("burst_end");
    bool d_in_burst = false;
};

} // namespace

bootstrap_deframer_fb::sptr bootstrap_deframer_fb::make(const chain_format::sptr& format,
                                                        bool zero_fill, int max_iterations)
{
    return gnuradio::make_block_sptr<deframer_impl>(not_null(format, "format"), zero_fill,
                                                    max_iterations);
}

} // namespace gr::shaping
