// SPDX-License-Identifier: GPL-3.0-or-later
#include "streams/stream_pass.h"

#include "common/crc.h"

#include <atomic>
#include <utility>

namespace gr::shaping {

using kind = block_report::kind;

stream_pass::stream_pass(report_outlet& outlet, uint64_t identity)
    : d_outlet(outlet), d_identity(identity)
{
    static std::atomic<uint64_t> passes{0};
    d_serial = ++passes;
}

stream_pass::match stream_pass::match_of(const chain_header& header) const
{
    if (header.version != d_header.version || header.stream != d_header.stream)
        return match::none;
    if (header.is_in_part_of(d_header) && (d_in_part || header.index > d_header.index))
        return match::same_part;
    const bool has_ended = d_header.has(chain_header::stream_end);
    const bool follows = header.offset == d_header.end();
    if (!has_ended && follows && header.crc_before == d_header.crc_after)
        return match::next_part;

    // Bytes that start again from 0 are sent again on purpose.
    const bool starts_again =
        header.offset == 0 && !header.has(chain_header::pdu) && (has_ended || d_header.offset > 0);
    const auto is_same = [&](const chain_header& old) {
        return header.is_in_part_of(old) && header.number - header.index == old.number - old.index;
    };
    if (!starts_again && std::any_of(d_delivered.begin(), d_delivered.end(), is_same))
        return match::heard_before;
    if (!has_ended && header.offset > d_header.end())
        return match::after_gap;
    return follows && header.offset > 0 ? match::parts_ways : match::none;
}

void stream_pass::begin_chain(const chain_header& header, bool announces)
{
    const bool is_same_part =
        std::exchange(d_has_begun, true) && match_of(header) == match::same_part;
    if (!is_same_part)
        end_part();
    const uint64_t expected = d_header.end();
    d_header = header;
    if (announces)
        report_event(kind::stream_start);
    if (is_same_part)
        return;
    if (header.offset > expected)
        report_gap(static_cast<int64_t>(header.offset - expected));
    d_in_part = true;
    d_reported = 0;
    d_crc = header.crc_before;
    if (header.repair_chains > 0)
        d_store.emplace(header);
    d_pdus.begin_part(header);
    report_event(kind::part_start);
}

// With repair, only bytes that follow those before them leave at once.
void stream_pass::add_block(block_report report, size_t start, size_t length, const uint8_t* data)
{
    const bool success = report.decoding.success;
    if (d_store && success)
        d_store->add(d_header.index, start, data, length);
    const bool is_next = success && d_header.index < d_header.data_chains &&
                         d_header.index * d_header.share() + start == d_reported;
    if (d_in_part && (is_next || !d_store)) {
        report.length = static_cast<int64_t>(length);
        report.data = data;
    }
    pass_on(report);
}

void stream_pass::end_chain()
{
    const bool is_last = d_header.index + 1 == d_header.data_chains + d_header.repair_chains;
    if (is_last || d_reported == d_header.length || (d_store && d_store->can_repair()))
        end_part();
}

bool stream_pass::close()
{
    end_part();
    if (!d_header.may_be_last())
        report_gap(block_report::unknown);
    report_event(kind::pass_end);
    return !d_header.may_be_last();
}

void stream_pass::end_part()
{
    if (!std::exchange(d_in_part, false))
        return;
    if (d_store && d_reported < d_header.length)
        release_held_bytes();
    d_store.reset();
    if (d_header.version > 1 && d_crc && d_crc != d_header.crc_after) {
        d_pdus.clear();
        report_gap(block_report::unknown,
                   "bytes that passed the CRCs of their blocks fail that of their stream");
    }
    // Bytes that are missing may still come from a repeat. A PDU must never come twice.
    if (d_header.version > 1 && (d_crc == d_header.crc_after || d_header.has(chain_header::pdu)))
        d_delivered.push_back(d_header);
    if (d_delivered.size() > remembered_parts)
        d_delivered.pop_front();
    deliver_pdus();
    report_event(kind::part_end);
}

void stream_pass::release_held_bytes()
{
    const size_t length = d_header.length;
    if (d_store->can_repair()) {
        const std::vector<uint8_t> whole = d_store->repaired();
        if (checksum(whole.data(), length, d_header.crc_before) == d_header.crc_after)
            report_bytes(&whole[d_reported], length - d_reported);
    } else {
        d_store->repair_some();
    }
    for (const auto& [offset, size] : d_store->slices()) {
        if (offset < d_reported)
            continue;
        report_bytes(nullptr, offset - d_reported);
        report_bytes(d_store->at(offset), size);
    }
    report_bytes(nullptr, length - d_reported);
}

void stream_pass::deliver_pdus()
{
    for (const std::vector<uint8_t>& record : d_pdus.end_part(d_header)) {
        size_t start = 0;
        try {
            start = start_of_bytes(record);
        } catch (const std::invalid_argument& error) {
            report_gap(block_report::unknown, error.what());
            continue;
        }
        block_report report;
        report.what = kind::pdu;
        report.metadata = record.data() + 4;
        report.metadata_size = start - 4;
        report.data = record.data() + start;
        report.length = static_cast<int64_t>(record.size() - start);
        pass_on(report);
    }
}

void stream_pass::collect(block_report& report)
try {
    if (report.data == nullptr)
        d_pdus.note_loss();
    else if (!d_pdus.add(report.data, report.length))
        report.data = nullptr;
} catch (const std::invalid_argument& error) {
    report.problem = error.what();
    report.data = nullptr;
}

void stream_pass::pass_on(block_report report)
{
    report.header = &d_header;
    report.stream = d_identity;
    report.pass = d_serial;
    report.place = d_header.offset + (report.what == kind::stream_start ? 0 : d_reported);
    if (report.what == kind::bytes && report.length > 0) {
        d_reported += report.length;
        d_crc = d_crc && report.data != nullptr
                    ? std::optional(checksum(report.data, report.length, *d_crc))
                    : std::nullopt;
        if (d_header.has(chain_header::pdu))
            collect(report);
    }
    d_outlet.send(report);
}

// Without data, they are lost.
void stream_pass::report_bytes(const uint8_t* data, size_t length)
{
    block_report report;
    report.decoding.success = data != nullptr;
    report.data = data;
    report.length = static_cast<int64_t>(length);
    if (length > 0)
        pass_on(report);
}

void stream_pass::report_event(kind what)
{
    block_report report;
    report.what = what;
    pass_on(report);
}

void stream_pass::report_gap(int64_t length, const std::string& problem)
{
    d_pdus.note_loss();
    block_report report;
    report.stream = d_identity;
    report.pass = d_serial;
    report.length = length;
    report.problem = problem;
    d_outlet.send(report);
}

} // namespace gr::shaping
