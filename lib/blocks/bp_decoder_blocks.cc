// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/bp_decoder_bb.h>
#include <gnuradio/shaping/bp_decoder_fb.h>

#include "blocks/buffered_block.h"
#include "blocks/frame_input.h"
#include "blocks/frame_marks.h"
#include "blocks/messages.h"
#include "common/bits.h"
#include "common/require.h"
#include "ldpc/code_structure.h"
#include "ldpc/decoding/decoder_pool.h"
#include "ldpc/decoding/hard_decisions.h"

namespace gr::shaping {
namespace {

struct frame {
    frame(const ldpc_code& code, bool known_checks)
        : llrs(known_checks ? code.k() : code.n()), checks(known_checks ? code.n() - code.k() : 0),
          bits(code.k())
    {
    }

    void clear()
    {
        llrs.clear();
        checks.clear();
    }

    // The decoder would know hard decisions, if they had not been scaled.
    const float* from_bytes(float step)
    {
        if (!are_hard_decisions(llrs.data(), llrs.collected(), step))
            return llrs.data();
        softened.resize(llrs.collected());
        soften_bits(llrs.data(), softened.size(), softened.data());
        return softened.data();
    }

    frame_input<float> llrs;
    frame_input<uint8_t> checks;
    std::vector<float> softened;
    std::vector<uint8_t> bits;
};

// Frames go to the pool for as long as input is at hand, and are collected as soon as it is not.
// So no frame waits for a later one.
template <class Block, class Item>
class bp_decoder_impl : public Block, public buffered_block
{
public:
    bp_decoder_impl(const char* name, const ldpc_code::sptr& code, bool known_checks,
                    int max_iterations, int threads, const std::string& frame_tag, bool packed,
                    float step)
        : gr::block(name,
                    known_checks ? io_signature::makev(2, 2, {sizeof(Item), 1})
                                 : io_signature::make(1, 1, sizeof(Item)),
                    io_signature::make(1, 1, 1)),
          buffered_block(code->n(), code->k()), d_code(code), d_known_checks(known_checks),
          d_packed(packed), d_step(step),
          d_finder(known_checks ? code->k() : code->n(), code->n(), frame_tag),
          d_pool(code, max_iterations, threads)
    {
        if (known_checks)
            code->structure().require_separable("known check bits");
        // Spare frames keep the threads busy while one of them has a slow frame.
        const size_t batch = known_checks ? 1 : d_pool.batch_size();
        d_frames.assign(threads == 1 ? batch : std::max<size_t>(4 * threads, 2 * batch),
                        frame(*code, known_checks));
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
            count = take_llrs(next, items, count, at_once && next.checks.missing() == 0);
        else
            next.checks.add(items, count, tags_on(port, count), false);
        if (next.llrs.missing() == 0 && next.checks.missing() == 0) {
            d_pool.submit({std::is_same_v<Item, float> ? next.llrs.data() : next.from_bytes(d_step),
                           d_known_checks ? next.checks.data() : nullptr, next.bits.data()});
            ++d_submitted;
            if (at_once)
                advance();
        }
        return count;
    }

    size_t take_llrs(frame& next, const void* items, size_t count, bool borrow)
    {
        std::vector<tag_t> tags = tags_on(0, count);
        const auto step = d_finder.next(next.llrs.collected(), count, tags);
        if (step.abandon) {
            if (next.llrs.collected() > 0 && is_worth_a_line(++d_abandoned))
                d_logger->warn("a tag starts a frame {} soft bits into another, which is dropped "
                               "({} so far)",
                               next.llrs.collected(), d_abandoned);
            next.llrs.clear();
        }
        const auto is_later = [&](const tag_t& tag) { return tag.offset >= step.count; };
        tags.erase(std::remove_if(tags.begin(), tags.end(), is_later), tags.end());
        if (step.skip)
            return step.count;
        if constexpr (std::is_same_v<Item, float>) {
            next.llrs.add(items, step.count, tags, borrow);
        } else {
            d_converted.resize(step.count);
            const auto* const bytes = static_cast<const int8_t*>(items);
            std::transform(
                bytes, bytes + step.count, d_converted.begin(),
                [size = d_step](int8_t byte) { return size * static_cast<float>(byte); });
            next.llrs.add(d_converted.data(), step.count, tags, borrow);
        }
        return step.count;
    }

    // Frames that are under way stay: they are whole.
    void restart() override
    {
        drop_output();
        if (under_way() < d_frames.size())
            d_frames[d_submitted % d_frames.size()].clear();
        d_finder.restart();
    }

    bool has_backlog() const override { return under_way() > 0; }

    void advance() override
    {
        const decode_result result = d_pool.collect();
        frame& oldest = d_frames[d_collected % d_frames.size()];
        for (const auto* tags : {&oldest.llrs.tags(), &oldest.checks.tags()}) {
            for (tag_t tag : *tags) {
                tag.offset =
                    std::min<uint64_t>(tag.offset, oldest.bits.size() - 1) / (d_packed ? 8 : 1);
                if (!d_finder.is_encoders_mark(tag))
                    tag_output(0, tag);
            }
        }
        const pmt::pmt_t number = pmt::from_uint64(d_collected++);
        if (!result.success)
            tag_next(pmt::intern("decode_failed"), number);
        if (d_packed) {
            queue().resize(bytes_for(oldest.bits.size()));
            pack_bits(oldest.bits.data(), oldest.bits.size(), queue().data());
        } else {
            queue() = oldest.bits;
        }
        if (!pmt::is_null(
                message_subscribers(d_stats_port))) // a dict costs more than a short frame
            message_port_pub(d_stats_port, make_dict({{"frame", number}}, decoding_stats(result)));
        d_finder.decoded(result.success, oldest.llrs.tags());
        if (!d_is_explained)
            explain(result.success, oldest);
        oldest.clear();
    }

    // Says once what to check, if the first frames all fail.
    void explain(bool success, const frame& latest)
    {
        constexpr uint64_t patience = 8; // frames
        d_is_explained = success;
        if (success)
            return;
        std::vector<float> inverted(latest.llrs.collected());
        std::transform(latest.llrs.data(), latest.llrs.data() + inverted.size(), inverted.begin(),
                       std::negate<>());
        std::vector<uint8_t> bits(d_code->k());
        bp_decoder decoder(d_code, 30);
        if ((d_known_checks
                 ? decoder.decode_with_checks(inverted.data(), latest.checks.data(), bits.data())
                 : decoder.decode(inverted.data(), bits.data()))
                .success) {
            d_logger->warn("the soft bits have the wrong sign: they must be positive for 1. "
                           "Multiply them by -1, or check the demodulator's phase");
            d_is_explained = true;
        } else if (d_collected == patience) {
            advise();
        }
    }

    void advise()
    {
        d_logger->warn("no frame decodes; check that the sender has the code {}, that the input "
                       "starts with a frame or frame_tag marks one, that the soft bits are {}, and "
                       "that the channel is good enough",
                       d_code->name(),
                       std::is_same_v<Item, float> ? "centred on 0"
                                                   : "signed (add 128 to unsigned bytes)");
        d_is_explained = true;
    }

    void finish() override
    {
        frame& next = d_frames[d_submitted % d_frames.size()];
        if (next.llrs.collected() > 0)
            d_logger->warn("the input ended {} soft bits into a frame; they are not decoded",
                           next.llrs.collected());
        next.clear();
        if (!d_is_explained && d_collected > 0 && under_way() == 0)
            advise();
    }

    const pmt::pmt_t d_stats_port = pmt::intern("stats");
    ldpc_code::sptr d_code;
    bool d_known_checks;
    bool d_packed;
    float d_step; // the LLR of a byte of 1
    std::vector<float> d_converted;
    frame_finder d_finder;
    std::vector<frame> d_frames; // a ring; it outlives the pool, which works on it
    decoder_pool d_pool;
    uint64_t d_submitted = 0;
    uint64_t d_collected = 0;
    uint64_t d_abandoned = 0;
    bool d_is_explained = false;
};

} // namespace

bp_decoder_fb::sptr bp_decoder_fb::make(const ldpc_code::sptr& code, bool known_checks,
                                        int max_iterations, int threads,
                                        const std::string& frame_tag, bool packed)
{
    return gnuradio::make_block_sptr<bp_decoder_impl<bp_decoder_fb, float>>(
        "bp_decoder_fb", not_null(code, "code"), known_checks, max_iterations, threads, frame_tag,
        packed, 1);
}

bp_decoder_bb::sptr bp_decoder_bb::make(const ldpc_code::sptr& code, bool known_checks,
                                        int max_iterations, int threads,
                                        const std::string& frame_tag, bool packed, float scale)
{
    require(scale >= 1e-6F && scale <= 1e6F, "scale is ", scale, "; it must be from 1e-6 to 1e6");
    return gnuradio::make_block_sptr<bp_decoder_impl<bp_decoder_bb, int8_t>>(
        "bp_decoder_bb", not_null(code, "code"), known_checks, max_iterations, threads, frame_tag,
        packed, scale);
}

} // namespace gr::shaping
