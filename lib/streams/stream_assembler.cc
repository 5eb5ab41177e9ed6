// SPDX-License-Identifier: GPL-3.0-or-later
#include "streams/stream_assembler.h"

#include "common/crc.h"
#include "common/random.h"
#include "common/require.h"

#include <utility>

namespace gr::shaping {

using kind = block_report::kind;

std::string stream_assembler::problem_with(const chain_header& header) const
{
    if (file_label::is_in(header))
        return {};
    constexpr uint64_t max_offset = uint64_t{1} << 61; // so that reported offsets never overflow
    if (header.offset >= max_offset || (header.offset > 0 && d_outlet.offset() >= 2 * max_offset))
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

void stream_assembler::begin_chain(const chain_header& header)
{
    using match = stream_pass::match;
    ++d_chains;
    d_header = header;
    const uint64_t strays = d_tally.note_opened(header);
    const bool skips_a_file = d_labels.begin_chain(header);
    if (file_label::is_in(header)) {
        report_strays(strays, strays > 0);
        return;
    }
    auto pass = d_passes.end();
    match best = match::none;
    for (auto each = d_passes.begin(); each != d_passes.end(); ++each) {
        if (const match found = each->match_of(header); found > best) {
            best = found;
            pass = each;
        }
    }
    d_is_duplicate = best == match::heard_before;
    const bool goes_on = best > match::parts_ways;
    const bool is_latest = goes_on && pass == d_passes.begin();
    const bool has_gap = !d_is_duplicate && close_others(header, goes_on ? &*pass : nullptr);
    report_strays(strays, (strays > 0 || skips_a_file) && !has_gap);
    if (d_is_duplicate)
        return;
    if (goes_on) {
        d_passes.splice(d_passes.begin(), d_passes, pass);
    } else {
        // Streams that start alike have one name, and part where their CRCs do.
        const bool is_renamed = best == match::parts_ways && header.version > 1;
        d_passes.emplace_front(
            d_outlet, is_renamed ? random_bits(header.stream, header.crc_before)() : header.stream);
    }
    d_passes.front().begin_chain(header, !is_latest);
}

// Those that cannot go on beside the next chain. Returns whether one of them lacks its end.
bool stream_assembler::close_others(const chain_header& next, const stream_pass* kept)
{
    bool has_gap = false;
    size_t count = 1;
    size_t held = 0;
    for (auto each = d_passes.begin(); each != d_passes.end();) {
        const chain_header& last = each->latest();
        const bool is_displaced =
            last.version == 1 || !(last.has(chain_header::pdu) || next.has(chain_header::pdu));
        if (&*each == kept || (!is_displaced && ++count <= most_passes &&
                               (held += each->held_bytes()) <= most_held_bytes)) {
            ++each;
            continue;
        }
        has_gap |= each->close();
        each = d_passes.erase(each);
    }
    return has_gap;
}

void stream_assembler::add_block(const decode_result& decoding, size_t block, size_t start,
                                 size_t length, const uint8_t* data)
{
    block_report report;
    report.decoding = decoding;
    report.chain = d_header.number;
    report.block = static_cast<int64_t>(block);
    report.stream = d_header.stream;
    const bool is_label = file_label::is_in(d_header);
    if (is_label)
        d_labels.add(decoding.success ? data : nullptr, length);
    if (is_label || d_is_duplicate)
        d_outlet.send(report);
    else
        d_passes.front().add_block(report, start, length, data);
}

void stream_assembler::end_chain()
{
    if (file_label::is_in(d_header))
        report_label();
    else if (!d_is_duplicate)
        d_passes.front().end_chain();
}

void stream_assembler::report_label()
{
    const std::vector<uint8_t>& bytes = d_labels.bytes();
    const bool is_overlong = bytes.size() < d_header.length;
    if (!d_labels.is_intact() ||
        (!is_overlong && checksum(bytes.data(), bytes.size()) != d_header.crc_after))
        return;
    block_report report;
    report.what = kind::label;
    report.stream = d_header.stream;
    report.data = bytes.data();
    report.length = static_cast<int64_t>(bytes.size());
    d_outlet.send(report);
}

void stream_assembler::chain_failed(const decode_result& decoding, const std::string& problem)
{
    block_report report;
    report.decoding = {false, decoding.iterations, 0, decoding.exact};
    report.block = 0;
    report.problem = problem;
    d_outlet.send(report);
    note_unopened_chains(1);
}

void stream_assembler::note_unopened_chains(uint64_t count)
{
    d_chains += count;
    d_tally.note_unopened(count);
}

void stream_assembler::report_strays(uint64_t count, bool needs_gap)
{
    block_report report;
    report.length = block_report::unknown;
    if (needs_gap)
        d_outlet.send(report);
    report.what = kind::unopened;
    report.length = static_cast<int64_t>(count);
    if (count > 0)
        d_outlet.send(report);
}

void stream_assembler::finish()
{
    const bool found_nothing = std::exchange(d_has_symbols, false) && d_passes.empty();
    bool has_gap = false;
    for (; !d_passes.empty(); d_passes.pop_back())
        has_gap |= d_passes.back().close();
    const uint64_t strays = d_tally.finish();
    const bool lacks_a_file = std::exchange(d_labels, {}).awaits_a_file();
    report_strays(strays, (strays > 0 || found_nothing || lacks_a_file) && !has_gap);
}

} // namespace gr::shaping
