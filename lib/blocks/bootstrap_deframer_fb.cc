// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/bootstrap_deframer_fb.h>

#include "blocks/buffered_block.h"
#include "blocks/messages.h"
#include "blocks/pdu_record.h"
#include "framing/chain_receiver.h"
#include "framing/link_diagnosis.h"

#include <atomic>
#include <deque>
#include <mutex>

namespace gr::shaping {
namespace {

class deframer_impl : public bootstrap_deframer_fb, public buffered_block
{
public:
    deframer_impl(const chain_format::sptr& format, bool zero_fill, int max_iterations)
        : gr::block("bootstrap_deframer_fb", io_signature::make(1, 1, sizeof(float)),
                    io_signature::make(0, 1, 1)),
          buffered_block(format->code()->k(), format->code()->k() / 8),
          d_receiver(format, max_iterations,
                     [this](const block_report& report) { handle(report); }),
          d_diagnosis(*format), d_zero_fill(zero_fill)
    {
        message_port_register_out(d_stats_port);
        message_port_register_out(d_pdu_port);
    }

    uint64_t blocks_decoded() const override { return d_blocks_decoded; }
    uint64_t blocks_failed() const override { return d_blocks_failed; }
    uint64_t streams_ended() const override { return d_streams_ended; }
    uint64_t bytes_delivered() const override { return d_bytes_delivered; }

    std::vector<byte_range> lost_ranges() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_lost;
    }

private:
    // A header can name any offset. So the zeros for chains that were never opened may exceed the
    // bytes that did arrive by this much, which is hours of air time.
    static constexpr uint64_t max_gap_zeros = uint64_t{1} << 28;
    // Further losses extend the last range.
    static constexpr size_t max_lost_ranges = 1 << 20;

    // Bytes for the stream output, or a loss. Zeros are made as they leave: there may be many.
    struct stretch {
        std::vector<uint8_t> bytes;
        pmt::pmt_t loss;
        uint64_t zeros = 0;
    };

    bool wants(size_t /*port*/) const override { return d_stretches.empty(); }
    bool has_backlog() const override { return !d_stretches.empty(); }

    void finish() override
    {
        d_receiver.finish();
        advise(d_diagnosis.advice(true));
    }

    size_t take(size_t /*port*/, const void* items, size_t count) override
    {
        const auto* llrs = static_cast<const float*>(items);
        count = d_receiver.push(llrs, count);
        d_diagnosis.watch(llrs, count);
        advise(d_diagnosis.advice(false));
        return count;
    }

    void advise(const std::string& advice)
    {
        if (!advice.empty())
            d_logger->warn("{}", advice);
    }

    void advance() override
    {
        stretch& next = d_stretches.front();
        if (next.loss)
            tag_next(pmt::intern("lost"), std::exchange(next.loss, nullptr));
        const size_t zeros = std::min<uint64_t>(next.zeros, 1 << 16);
        queue().assign(next.bytes.begin(), next.bytes.end());
        queue().resize(queue().size() + zeros);
        if ((next.zeros -= zeros) == 0)
            d_stretches.pop_front();
    }

    void handle(const block_report& report)
    {
        if (!report.problem.empty())
            d_logger->error("{}", report.problem);
        if (report.decoding.success || !report.problem.empty())
            d_diagnosis.dismiss();
        if (report.block != block_report::unknown)
            ++(report.decoding.success ? d_blocks_decoded : d_blocks_failed);
        const pmt::pmt_t range = make_dict({{"offset", pmt::from_uint64(report.offset)},
                                            {"length", pmt::from_long(report.length)}});
        message_port_pub(d_stats_port,
                         pmt::dict_update(make_dict({{"chain", pmt::from_long(report.chain)},
                                                     {"block", pmt::from_long(report.block)}},
                                                    decoding_stats(report.decoding)),
                                          range));

        const bool of_pdu = (report.flags & chain_header::pdu) != 0;
        if (!report.decoding.success)
            lose(report, range, d_zero_fill && !of_pdu);
        else if (of_pdu)
            collect_pdu(report);
        else if (report.length > 0)
            deliver_slice(report, range);
        if (report.ends_chain && (report.flags & chain_header::stream_end) != 0)
            ++d_streams_ended;
    }

    void lose(const block_report& report, const pmt::pmt_t& range, bool fill)
    {
        d_record_intact = false;
        if (report.length == 0)
            return;
        const bool known = report.length != block_report::unknown;
        if (is_connected(0))
            d_stretches.push_back({{}, range, fill && known ? zeros_for(report) : 0});
        const std::lock_guard lock(d_mutex);
        const bool adjacent = known && !d_lost.empty() && d_lost.back().second > 0 &&
                              d_lost.back().first + d_lost.back().second == report.offset;
        if (adjacent || d_lost.size() == max_lost_ranges)
            d_lost.back().second = known ? report.offset + report.length - d_lost.back().first : -1;
        else
            d_lost.emplace_back(report.offset, report.length);
    }

    uint64_t zeros_for(const block_report& report)
    {
        const auto length = static_cast<uint64_t>(report.length);
        if (report.block != block_report::unknown)
            return length;
        if (d_gap_zeros + length > max_gap_zeros + d_bytes_delivered) {
            d_logger->error(
                "{} bytes are missing from byte {} on. That is past the limit of {} MiB "
                "for filling with zeros, so later bytes do not keep their offsets",
                length, report.offset, max_gap_zeros >> 20);
            return 0;
        }
        d_gap_zeros += length;
        return length;
    }

    void deliver_slice(const block_report& report, const pmt::pmt_t& range)
    {
        d_bytes_delivered += report.length;
        if (is_connected(0))
            d_stretches.push_back({{report.data, report.data + report.length}, nullptr});
        else
            message_port_pub(d_pdu_port,
                             pmt::cons(range, pmt::init_u8vector(report.length, report.data)));
    }

    void collect_pdu(const block_report& report)
    {
        if (report.block == 0 && (report.flags & chain_header::pdu_start) != 0) {
            d_record.clear();
            d_record_intact = true;
        }
        if (!d_record_intact)
            return;
        if (d_record.size() + report.length > max_record_bytes) {
            d_logger->error("a PDU is past the limit of {} MiB, and is dropped",
                            max_record_bytes >> 20);
            d_record_intact = false;
            return;
        }
        d_record.insert(d_record.end(), report.data, report.data + report.length);
        if (!report.ends_chain || (report.flags & chain_header::pdu_end) == 0)
            return;
        d_record_intact = false;
        try {
            const pmt::pmt_t pdu = from_record(d_record);
            d_bytes_delivered += pmt::length(pmt::cdr(pdu));
            if (is_connected(0))
                d_stretches.push_back({pmt::u8vector_elements(pmt::cdr(pdu)), nullptr});
            message_port_pub(d_pdu_port, pdu);
        } catch (const std::exception& error) {
            d_logger->error("a PDU arrived intact but cannot be read: {}", error.what());
        }
    }

    const pmt::pmt_t d_stats_port = pmt::intern("stats");
    const pmt::pmt_t d_pdu_port = pmt::intern("pdus");
    chain_receiver d_receiver;
    link_diagnosis d_diagnosis;
    bool d_zero_fill;
    uint64_t d_gap_zeros = 0;
    std::deque<stretch> d_stretches;
    std::vector<uint8_t> d_record;
    bool d_record_intact = false;

    std::atomic<uint64_t> d_blocks_decoded{0};
    std::atomic<uint64_t> d_blocks_failed{0};
    std::atomic<uint64_t> d_bytes_delivered{0};
    std::atomic<uint64_t> d_streams_ended{0};
    mutable std::mutex d_mutex;
    std::vector<byte_range> d_lost;
};

} // namespace

bootstrap_deframer_fb::sptr bootstrap_deframer_fb::make(const chain_format::sptr& format,
                                                        bool zero_fill, int max_iterations)
{
    return gnuradio::make_block_sptr<deframer_impl>(not_null(format, "format"), zero_fill,
                                                    max_iterations);
}

} // namespace gr::shaping
