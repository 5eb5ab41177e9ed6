// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/deframer_block.h"

#include "blocks/messages.h"
#include "blocks/pdu_metadata.h"

namespace gr::shaping {
namespace {

using kind = block_report::kind;

// A header can name any offset. So the zeros for chains that were never opened may exceed the
// bytes that did arrive by this much, which is hours of air time.
constexpr uint64_t max_gap_zeros = uint64_t{1} << 28;
// Further losses extend the last range.
constexpr size_t max_lost_ranges = 1 << 20;

} // namespace

deframer_block::deframer_block(size_t input_unit, size_t output_unit, bool zero_fill)
    : buffered_block(input_unit, output_unit),
      d_losses(d_logger, [this](const block_report& report) { return cause_of_failure(report); }),
      d_zero_fill(zero_fill)
{
    resume_after_pauses(/*exact_tags=*/false); // no reader may miss a byte
    message_port_register_out(d_stats_port);
    message_port_register_out(d_pdu_port);
}

std::vector<deframer::byte_range> deframer_block::lost_ranges() const
{
    const std::lock_guard lock(d_mutex);
    return d_lost;
}

void deframer_block::advance()
{
    stretch& next = d_stretches.front();
    if (next.key != nullptr)
        tag_next(pmt::intern(std::exchange(next.key, nullptr)), next.value);
    const size_t zeros = std::min<uint64_t>(next.zeros, 1 << 16);
    queue().assign(next.bytes.begin(), next.bytes.end());
    queue().resize(queue().size() + zeros);
    next.zeros -= zeros;
    if (next.zeros == 0)
        d_stretches.pop_front();
}

void deframer_block::handle(const block_report& report)
{
    d_losses.note(report);
    if (report.what == kind::bytes)
        handle_bytes(report);
    else if (report.what == kind::pdu)
        deliver_pdu(report);
    else if (report.what == kind::part_end && report.header->has(chain_header::stream_end))
        ++d_streams_ended;
    else if (report.what == kind::stream_start && is_connected(0))
        d_stretches.push_back({{},
                               "stream_start",
                               make_dict({{"stream", pmt::from_uint64(report.stream)},
                                          {"offset", pmt::from_uint64(report.offset)}})});
    for (const block_listener& watcher : d_watchers)
        watcher(report);
}

void deframer_block::handle_bytes(const block_report& report)
{
    if (!report.problem.empty())
        d_logger->error("{}", report.problem);
    if (report.block != block_report::unknown)
        ++(report.decoding.success ? d_blocks_decoded : d_blocks_failed);
    const pmt::pmt_t range = make_dict(
        {{"offset", pmt::from_uint64(report.offset)}, {"length", pmt::from_long(report.length)}});
    message_port_pub(d_stats_port,
                     pmt::dict_update(make_dict({{"chain", pmt::from_long(report.chain)},
                                                 {"block", pmt::from_long(report.block)},
                                                 {"stream", pmt::from_uint64(report.stream)}},
                                                decoding_stats(report.decoding)),
                                      range));

    const bool of_pdu = report.header != nullptr && report.header->has(chain_header::pdu);
    const bool arrives = report.data != nullptr;
    if (!arrives)
        lose(report, range, d_zero_fill && !of_pdu);
    if (!arrives || of_pdu || report.length == 0)
        return;
    d_bytes_delivered += report.length;
    if (is_connected(0))
        d_stretches.push_back({{report.data, report.data + report.length}});
    else if (d_watchers.empty())
        message_port_pub(d_pdu_port,
                         pmt::cons(range, pmt::init_u8vector(report.length, report.data)));
}

void deframer_block::deliver_pdu(const block_report& report)
{
    d_bytes_delivered += report.length;
    if (is_connected(0))
        d_stretches.push_back({{report.data, report.data + report.length}});
    const pmt::pmt_t bytes = report.length > 0 ? pmt::init_u8vector(report.length, report.data)
                                               : pmt::make_u8vector(0, 0);
    message_port_pub(d_pdu_port,
                     pmt::cons(deserialize_metadata(report.metadata, report.metadata_size), bytes));
}

void deframer_block::lose(const block_report& report, const pmt::pmt_t& range, bool fill)
{
    if (report.length == 0)
        return;
    const bool known = report.length != block_report::unknown;
    if (is_connected(0))
        d_stretches.push_back({{}, "lost", range, fill && known ? zeros_for(report) : 0});
    const std::lock_guard lock(d_mutex);
    const bool adjacent = known && !d_lost.empty() && d_lost.back().second > 0 &&
                          d_lost.back().first + d_lost.back().second == report.offset;
    if (adjacent || d_lost.size() == max_lost_ranges)
        d_lost.back().second = known ? report.offset + report.length - d_lost.back().first : -1;
    else
        d_lost.emplace_back(report.offset, report.length);
}

uint64_t deframer_block::zeros_for(const block_report& report)
{
    const auto length = static_cast<uint64_t>(report.length);
    if (report.block != block_report::unknown)
        return length;
    if (d_gap_zeros + length > max_gap_zeros + d_bytes_delivered) {
        d_logger->error("{} bytes are missing from byte {} on. That is past the limit of {} MiB "
                        "for filling with zeros, so later bytes do not keep their offsets",
                        length, report.offset, max_gap_zeros >> 20);
        return 0;
    }
    d_gap_zeros += length;
    return length;
}

} // namespace gr::shaping
