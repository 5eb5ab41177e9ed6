// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/bp_decoder_bb.h>
#include <gnuradio/shaping/bp_decoder_fb.h>

#include "blocks/buffered_block.h"
#include "blocks/failure_log.h"
#include "blocks/frame_input.h"
#include "blocks/frame_marks.h"
#include "blocks/messages.h"
#include "blocks/padding_tags.h"
#include "common/bits.h"
#include "common/require.h"
#include "ldpc/code_structure.h"
#include "ldpc/decoding/decoder_pool.h"
#include "ldpc/decoding/hard_decisions.h"

#include <numeric>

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

    // The zeros need not look like matched data, so the prior could speak against them. They become
    // as sure as the surest zero of the frame, which keeps the scale of the soft bits.
    const float* with_known_padding(const float* soft, const ldpc_code& code)
    {
        const size_t count = llrs.collected();
        padded.assign(soft, soft + count);
        const float zero = std::accumulate(soft, soft + count, 0.0F,
                                           [](float a, float b) { return std::fmin(a, b); });
        const std::vector<uint32_t> places = code.data_positions();
        for (size_t bit = bits.size() - padding; bit < bits.size(); ++bit)
            if (const size_t place = count == bits.size() ? bit : places[bit]; place < count)
                padded[place] = zero;
        return padded.data();
    }

    frame_input<float> llrs;
    frame_input<uint8_t> checks;
    std::vector<float> softened;
    std::vector<float> padded;
    std::vector<uint8_t> bits;
    size_t padding = 0; // of those, the zeros at the end that the encoder has added
};

// Frames go to the pool for as long as input is at hand, and are collected as soon as it is not.
// So no frame waits for a later one.
template <class Block, class Item>
class bp_decoder_impl : public Block, public decoding_role, public buffered_block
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
          d_packed(packed), d_step(step), d_frame_tag(frame_tag),
          d_padding(frame_padding(code->n())),
          d_failures(*this, d_logger, code, !std::is_same_v<Item, float>),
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

    const ldpc_code& code() const override { return *d_code; }
    bool has_known_checks() const override { return d_known_checks; }
    const std::string& frame_tag() const override { return d_frame_tag; }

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
            submit(next);
            if (at_once)
                advance();
        }
        return count;
    }

    void submit(frame& next)
    {
        next.padding = 0;
        for (const tag_t& tag : next.llrs.tags())
            if (const auto zeros = d_padding.zeros_in(tag); zeros && *zeros < next.bits.size())
                next.padding = *zeros;
        const float* soft =
            std::is_same_v<Item, float> ? next.llrs.data() : next.from_bytes(d_step);
        if (next.padding > 0)
            soft = next.with_known_padding(soft, *d_code);
        d_pool.submit({soft, d_known_checks ? next.checks.data() : nullptr, next.bits.data()});
        ++d_submitted;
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
        const size_t bits = oldest.bits.size() - oldest.padding;
        for (const auto* tags : {&oldest.llrs.tags(), &oldest.checks.tags()}) {
            for (tag_t tag : *tags) {
                tag.offset = std::min<uint64_t>(tag.offset, bits - 1) / (d_packed ? 8 : 1);
                if (!d_finder.is_encoders_mark(tag) && !d_padding.zeros_in(tag))
                    tag_output(0, tag);
            }
        }
        const pmt::pmt_t number = pmt::from_uint64(d_collected++);
        if (!result.success)
            tag_next(pmt::intern("decode_failed"), number);
        if (d_packed) {
            queue().resize(bytes_for(bits));
            pack_bits(oldest.bits.data(), bits, queue().data());
        } else {
            put_out(oldest.bits.data(), bits);
        }
        if (!pmt::is_null(
                message_subscribers(d_stats_port))) // a dict costs more than a short frame
            message_port_pub(d_stats_port, make_dict({{"frame", number}}, decoding_stats(result)));
        d_finder.decoded(result.success, oldest.llrs.tags());
        d_failures.note(result.success, oldest.llrs.data(),
                        d_known_checks ? oldest.checks.data() : nullptr);
        oldest.clear();
        if (under_way() == 0 && std::exchange(d_is_ending, false))
            d_failures.finish();
    }

    void finish() override
    {
        frame& next = d_frames[d_submitted % d_frames.size()];
        if (next.llrs.collected() > 0)
            d_logger->warn("the input ended {} soft bits into a frame; they are not decoded",
                           next.llrs.collected());
        next.clear();
        d_is_ending = under_way() > 0;
        if (!d_is_ending)
            d_failures.finish();
    }

    const pmt::pmt_t d_stats_port = pmt::intern("stats");
    ldpc_code::sptr d_code;
    bool d_known_checks;
    bool d_packed;
    float d_step; // the LLR of a byte of 1
    std::string d_frame_tag;
    padding_tag d_padding;
    failure_log d_failures;
    std::vector<float> d_converted;
    frame_finder d_finder;
    std::vector<frame> d_frames; // a ring; it outlives the pool, which works on it
    decoder_pool d_pool;
    uint64_t d_submitted = 0;
    uint64_t d_collected = 0;
    uint64_t d_abandoned = 0;
    bool d_is_ending = false;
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
