// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/bp_decoder_fb.h>

#include "blocks/buffered_block.h"
#include "blocks/frame_input.h"
#include "blocks/messages.h"
#include "common/require.h"

namespace gr::shaping {
namespace {

class bp_decoder_impl : public bp_decoder_fb, public buffered_block
{
public:
    bp_decoder_impl(const ldpc_code::sptr& code, bool known_checks, int max_iterations)
        : gr::block("bp_decoder_fb",
                    known_checks ? io_signature::makev(2, 2, {sizeof(float), 1})
                                 : io_signature::make(1, 1, sizeof(float)),
                    io_signature::make(1, 1, 1)),
          buffered_block(code->n(), code->k()), d_decoder(code, max_iterations), d_k(code->k()),
          d_known_checks(known_checks), d_llrs(known_checks ? code->k() : code->n()),
          d_checks(known_checks ? code->n() - code->k() : 0)
    {
        message_port_register_out(d_stats_port);
    }

private:
    bool wants(size_t port) const override
    {
        return (port == 0 ? d_llrs.missing() : d_checks.missing()) > 0;
    }

    size_t take(size_t port, const void* items, size_t count) override
    {
        count = std::min(count, port == 0 ? d_llrs.missing() : d_checks.missing());
        if (port == 0)
            d_llrs.add(items, count, tags_on(port, count), d_checks.missing() == 0);
        else
            d_checks.add(items, count, tags_on(port, count), false);
        if (d_llrs.missing() == 0 && d_checks.missing() == 0)
            decode();
        return count;
    }

    void decode()
    {
        std::vector<uint8_t> bits(d_k);
        const decode_result result =
            d_known_checks
                ? d_decoder.decode_with_checks(d_llrs.data(), d_checks.data(), bits.data())
                : d_decoder.decode(d_llrs.data(), bits.data());
        for (const auto* tags : {&d_llrs.tags(), &d_checks.tags()}) {
            for (tag_t tag : *tags) {
                tag.offset = std::min<uint64_t>(tag.offset, d_k - 1);
                tag_output(0, tag);
            }
        }
        if (!result.success)
            tag_next(pmt::intern("decode_failed"), pmt::from_uint64(d_frame));
        queue().swap(bits);
        message_port_pub(d_stats_port, make_dict({{"frame", pmt::from_uint64(d_frame++)}},
                                                 decoding_stats(result)));
        d_llrs.clear();
        d_checks.clear();
    }

    void finish() override
    {
        if (d_llrs.collected() > 0)
            d_logger->warn("the input ended {} soft bits into a frame; they are not decoded",
                           d_llrs.collected());
        d_llrs.clear();
        d_checks.clear();
    }

    const pmt::pmt_t d_stats_port = pmt::intern("stats");
    bp_decoder d_decoder;
    size_t d_k;
    bool d_known_checks;
    frame_input<float> d_llrs;
    frame_input<uint8_t> d_checks;
    uint64_t d_frame = 0;
};

} // namespace

bp_decoder_fb::sptr bp_decoder_fb::make(const ldpc_code::sptr& code, bool known_checks,
                                        int max_iterations)
{
    return gnuradio::make_block_sptr<bp_decoder_impl>(not_null(code, "code"), known_checks,
                                                      max_iterations);
}

} // namespace gr::shaping
