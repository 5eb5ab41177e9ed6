// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/bp_decoder_fb.h>

#include "blocks/buffered_block.h"
#include "blocks/frame_input.h"
#include "blocks/messages.h"
#include "common/require.h"
#include "ldpc/decoder_pool.h"

namespace gr::shaping {
namespace {

struct frame {
    frame(const ldpc_code& code, bool known_checks)
        : llrs(known_checks ? code.k() : code.n()), checks(known_checks ? code.n() - code.k() : 0),
          bits(code.k())
    {
    }

    frame_input<float> llrs;
    frame_input<uint8_t> checks;
    std::vector<uint8_t> bits;
};

// Frames go to the pool for as long as input is at hand, and are collected as soon as it is not.
// So no frame waits for a later one.
class bp_decoder_impl : public bp_decoder_fb, public buffered_block
{
public:
    bp_decoder_impl(const ldpc_code::sptr& code, bool known_checks, int max_iterations, int threads)
        : gr::block("bp_decoder_fb",
                    known_checks ? io_signature::makev(2, 2, {sizeof(float), 1})
                                 : io_signature::make(1, 1, sizeof(float)),
                    io_signature::make(1, 1, 1)),
          buffered_block(code->n(), code->k()), d_known_checks(known_checks),
          d_pool(code, max_iterations, threads)
    {
        // Spare frames keep the threads busy while one of them has a slow frame.
        d_frames.assign(threads == 1 ? 1 : 4 * threads, frame(*code, known_checks));
        message_port_register_out(d_stats_port);
    }

private:
    size_t under_way() const { return d_submitted - d_collected; }

    bool wants(size_t port) const override
    {
        const frame& next = d_frames[d_submitted % d_frames.size()];
        return under_way() < d_frames.size() && !d_pool.oldest_is_done() &&
               (port == 0 ? next.llrs.missing() : next.checks.missing()) > 0;
    }

    size_t take(size_t port, const void* items, size_t count) override
    {
        frame& next = d_frames[d_submitted % d_frames.size()];
        const bool at_once = d_frames.size() == 1;
        count = std::min(count, port == 0 ? next.llrs.missing() : next.checks.missing());
        if (port == 0)
            next.llrs.add(items, count, tags_on(port, count),
                          at_once && next.checks.missing() == 0);
        else
            next.checks.add(items, count, tags_on(port, count), false);
        if (next.llrs.missing() == 0 && next.checks.missing() == 0) {
            d_pool.submit({next.llrs.data(), d_known_checks ? next.checks.data() : nullptr,
                           next.bits.data()});
            ++d_submitted;
            if (at_once)
                advance();
        }
        return count;
    }

    bool has_backlog() const override { return under_way() > 0; }

    void advance() override
    {
        const decode_result result = d_pool.collect();
        frame& oldest = d_frames[d_collected % d_frames.size()];
        for (const auto* tags : {&oldest.llrs.tags(), &oldest.checks.tags()}) {
            for (tag_t tag : *tags) {
                tag.offset = std::min<uint64_t>(tag.offset, oldest.bits.size() - 1);
                tag_output(0, tag);
            }
        }
        const pmt::pmt_t number = pmt::from_uint64(d_collected++);
        if (!result.success)
            tag_next(pmt::intern("decode_failed"), number);
        queue() = oldest.bits;
        message_port_pub(d_stats_port, make_dict({{"frame", number}}, decoding_stats(result)));
        oldest.llrs.clear();
        oldest.checks.clear();
    }

    void finish() override
    {
        frame& next = d_frames[d_submitted % d_frames.size()];
        if (next.llrs.collected() > 0)
            d_logger->warn("the input ended {} soft bits into a frame; they are not decoded",
                           next.llrs.collected());
        next.llrs.clear();
        next.checks.clear();
    }

    const pmt::pmt_t d_stats_port = pmt::intern("stats");
    bool d_known_checks;
    std::vector<frame> d_frames; // a ring; it outlives the pool, which works on it
    decoder_pool d_pool;
    uint64_t d_submitted = 0;
    uint64_t d_collected = 0;
};

} // namespace

bp_decoder_fb::sptr bp_decoder_fb::make(const ldpc_code::sptr& code, bool known_checks,
                                        int max_iterations, int threads)
{
    return gnuradio::make_block_sptr<bp_decoder_impl>(not_null(code, "code"), known_checks,
                                                      max_iterations, threads);
}

} // namespace gr::shaping
