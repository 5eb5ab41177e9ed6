// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/stream_assembler.h"

#include "common/crc.h"
#include "common/random.h"
#include "common/require.h"

#include <utility>

namespace gr::shaping {

using kind = block_report::kind;

std::string stream_assembler::problem_with(const chain_header& header) const
{
    constexpr uint64_t max_offset = uint64_t{1} << 61; // so that reported offsets never overflow
    if (header.offset >= max_offset || (header.offset > 0 && d_offset >= 2 * max_offset))
        return join_text("a chain announces the offset ", header.offset,
                         ", which no stream reaches");
    const size_t chains = header.data_chains + header.repair_chains;
    const bool fits =
        header.data_chains > 0 && header.index < chains && chains <= UINT8_MAX &&
        (header.repair_chains == 0
             ? chains == 1
             : uint64_t{header.share()} * chains <= chain_header::max_part_bytes &&
                   header.share() * (header.data_chains - 1) < std::max<size_t>(header.length, 1));
    if (!fits || (header.length == 0 && header.data_chains > 1))
        return join_text("a chain announces a part of ", header.length, " bytes in ",
                         +header.data_chains, " and ", +header.repair_chains,
                         " chains, which no sender makes");
    return {};
}

bool stream_assembler::continues(const chain_header& header) const
{
    if (!d_header || d_header->has(chain_header::stream_end) ||
        header.version != d_header->version || header.stream != d_header->stream)
        return false;
    const uint64_t expected = d_header->offset + d_header->length;
    return header.offset > expected ||
           (header.offset == expected && header.crc_before == d_header->crc_after);
}

bool stream_assembler::awaits_repair_chains() const
{
    return d_header && d_header->index + 1 < d_header->data_chains + d_header->repair_chains;
}

void stream_assembler::begin_chain(const chain_header& header)
{
    if (d_header && header.is_later_in_part_of(*d_header)) {
        d_header = header;
        d_unopened_chain = false;
        return;
    }
    end_part();
    const bool goes_on = continues(header);
    const uint64_t expected = goes_on ? d_header->offset + d_header->length : 0;
    if (!goes_on) {
        const bool whole_chain_missed = d_unopened_chain && header.offset == 0 && header.index == 0;
        if ((d_header && !d_may_end) || whole_chain_missed)
            report_gap(block_report::unknown);
        // Streams that start alike have one name, and part where their CRCs do.
        const bool parted = d_header && header.stream == d_header->stream && header.offset > 0 &&
                            header.offset == d_header->offset + d_header->length;
        d_stream = header.version == 1 ? 0
                   : parted            ? random_bits(header.stream, header.crc_before)()
                                       : header.stream;
    }
    d_header = header;
    if (!goes_on)
        report_event(kind::stream_start);
    if (header.offset > expected)
        report_gap(static_cast<int64_t>(header.offset - expected));

    d_unopened_chain = false;
    d_may_end = header.has(chain_header::stream_end) || header.has(chain_header::pdu_end);
    d_in_part = true;
    d_reported = 0;
    d_crc = header.crc_before;
    if (header.repair_chains > 0)
        d_store.emplace(header);
    report_event(kind::part_start);
}

// With repair, only bytes that follow those before them leave at once.
void stream_assembler::add_block(const decode_result& decoding, size_t block, size_t start,
                                 size_t length, const uint8_t* data)
{
    const chain_header& header = *d_header;
    block_report report;
    report.decoding = decoding;
    report.chain = header.number;
    report.block = static_cast<int64_t>(block);
    if (d_store && decoding.success)
        d_store->add(header, start, data, length);
    const bool is_next = decoding.success && header.index < header.data_chains &&
                         header.index * header.share() + start == d_reported;
    if (d_in_part && (is_next || !d_store)) {
        report.length = static_cast<int64_t>(length);
        report.data = data;
    }
    pass_on(report);
}

void stream_assembler::end_chain()
{
    if (!awaits_repair_chains() || d_reported == d_header->length ||
        (d_store && d_store->can_repair()))
        end_part();
}

void stream_assembler::end_part()
{
    if (!std::exchange(d_in_part, false))
        return;
    if (d_store && d_reported < d_header->length)
        release_held_bytes();
    d_store.reset();
    if (d_header->version > 1 && d_crc && d_crc != d_header->crc_after) {
        block_report report;
        report.problem = "bytes that passed the CRCs of their blocks fail that of their stream";
        report.offset = d_offset;
        report.length = block_report::unknown;
        d_report(report);
    }
    report_event(kind::part_end);
}

void stream_assembler::release_held_bytes()
{
    const size_t length = d_header->length;
    if (d_store->can_repair()) {
        const std::vector<uint8_t> whole = d_store->repaired();
        if (checksum(whole.data(), length, d_header->crc_before) == d_header->crc_after)
            report_bytes(&whole[d_reported], length - d_reported);
    }
    for (const auto& [offset, size] : d_store->slices()) {
        if (offset < d_reported)
            continue;
        report_bytes(nullptr, offset - d_reported);
        report_bytes(d_store->at(offset), size);
    }
    report_bytes(nullptr, length - d_reported);
}

void stream_assembler::pass_on(block_report report)
{
    report.header = &*d_header;
    report.stream = d_stream;
    report.place = d_header->offset + (report.what == kind::stream_start ? 0 : d_reported);
    report.offset = d_offset;
    d_offset += report.length;
    d_reported += report.length;
    if (report.length > 0)
        d_crc = d_crc && report.decoding.success
                    ? std::optional(checksum(report.data, report.length, *d_crc))
                    : std::nullopt;
    d_report(report);
}

// Without data, they are lost.
void stream_assembler::report_bytes(const uint8_t* data, size_t length)
{
    block_report report;
    report.decoding.success = data != nullptr;
    report.data = data;
    report.length = static_cast<int64_t>(length);
    if (length > 0)
        pass_on(report);
}

void stream_assembler::report_event(kind what)
{
    block_report report;
    report.what = what;
    pass_on(report);
}

void stream_assembler::report_gap(int64_t length)
{
    block_report report;
    report.stream = d_stream;
    report.offset = d_offset;
    report.length = length;
    d_offset += std::max<int64_t>(length, 0);
    d_report(report);
}

void stream_assembler::chain_failed(const decode_result& decoding, const std::string& problem)
{
    block_report report;
    report.decoding = {false, decoding.iterations, 0, decoding.exact};
    report.block = 0;
    report.offset = d_offset;
    report.problem = problem;
    d_report(report);
    note_unopened_chain();
}

void stream_assembler::finish()
{
    end_part();
    if (!d_may_end || d_unopened_chain)
        report_gap(block_report::unknown);
    d_header.reset();
    d_may_end = true;
    d_unopened_chain = false;
}

} // namespace gr::shaping
