// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/ldpc_encoder_bb.h>

#include "blocks/buffered_block.h"
#include "blocks/frame_input.h"
#include "blocks/frame_marks.h"
#include "blocks/neighbours.h"
#include "blocks/padding_tags.h"
#include "blocks/unpacked_check.h"
#include "common/require.h"
#include "ldpc/code_structure.h"

namespace gr::shaping {
namespace {

class ldpc_encoder_impl : public ldpc_encoder_bb, public encoding_role, public buffered_block
{
public:
    ldpc_encoder_impl(const ldpc_code::sptr& code, int outputs, const std::optional<bool>& pad)
        : gr::block("ldpc_encoder_bb", io_signature::make(1, 1, 1),
                    io_signature::make(outputs, outputs, 1)),
          buffered_block(code->k(), code->n()), d_code(code), d_split(outputs == 2), d_pad(pad),
          d_data(code->k())
    {
        if (d_split)
            code->structure().require_separable("known check bits");
    }

    bool pads() const override
    {
        return d_pad ? *d_pad : nearest<decoding_role>(*this, direction::downstream) != nullptr;
    }

private:
    size_t take(size_t port, const void* items, size_t count) override
    {
        count = std::min(count, d_data.missing());
        d_check.look_at(items, count, 2, *d_logger);
        d_data.add(items, count, tags_on(port, count), true);
        if (d_data.missing() == 0)
            encode();
        return count;
    }

    void restart() override
    {
        drop_output();
        d_data.clear();
    }

    void encode()
    {
        tag_t mark;
        mark.key = frame_mark();
        mark.value = pmt::from_long(static_cast<long>(d_code->n()));
        mark.srcid = alias_pmt();
        tag_output(0, mark);
        for (const tag_t& tag : d_data.tags())
            tag_output(0, tag);
        if (d_split) {
            queue(0).assign(d_data.data(), d_data.data() + d_code->k());
            queue(1).resize(d_code->n() - d_code->k());
            d_code->check_bits(d_data.data(), queue(1).data());
        } else {
            queue(0).resize(d_code->n());
            d_code->encode(d_data.data(), queue(0).data());
        }
        d_data.clear();
    }

    void finish() override
    {
        if (d_data.collected() == 0)
            return;
        if (pads()) {
            const std::vector<uint8_t> zeros(d_data.missing());
            const padding_tag padding = frame_padding(d_code->n());
            tag_next(padding.key(), padding.value(zeros.size()),
                     (d_split ? d_code->k() : d_code->n()) / 2);
            d_data.add(zeros.data(), zeros.size(), {}, false);
            encode();
            return;
        }
        d_logger->warn("the input ended {} bits into a frame of {}; they are not encoded. To send "
                       "them, set Last Frame to Pad, which is pad=True in Python",
                       d_data.collected(), d_code->k());
        d_data.clear();
    }

    ldpc_code::sptr d_code;
    bool d_split;
    std::optional<bool> d_pad;
    unpacked_check d_check;
    frame_input<uint8_t> d_data;
};

} // namespace

ldpc_encoder_bb::sptr ldpc_encoder_bb::make(const ldpc_code::sptr& code, bool split,
                                            const std::optional<bool>& pad)
{
    return gnuradio::make_block_sptr<ldpc_encoder_impl>(not_null(code, "code"), split ? 2 : 1, pad);
}

} // namespace gr::shaping
