// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/link_word.h"

#include <algorithm>

namespace gr::shaping {
namespace {

constexpr unsigned has_report = 1;
constexpr unsigned repeated = 0x8000;
constexpr bool link_report::*flags[] = {&link_report::is_calling, &link_report::wants_answer,
                                        &link_report::is_stalled, &link_report::is_full,
                                        &link_report::has_heard};

void put(std::vector<uint8_t>& out, uint64_t value, size_t bytes)
{
    while (bytes-- > 0)
        out.push_back(static_cast<uint8_t>(value >> 8 * bytes));
}

// The caller checks that enough is left.
struct cursor {
    size_t left() const { return end - next; }

    template <typename Number>
    Number take()
    {
        uint64_t value = 0;
        for (size_t i = 0; i < sizeof(Number); ++i)
            value = value << 8 | *next++;
        return static_cast<Number>(value);
    }

    template <typename Row>
    Row take_row(size_t count)
    {
        next += count;
        return Row(next - count, next);
    }

    const uint8_t* next;
    const uint8_t* end;
};

void write_report(const link_report& report, std::vector<uint8_t>& out)
{
    put(out, report.from, 4);
    put(out, report.to, 4);
    unsigned bits = 0;
    for (size_t i = 0; i < std::size(flags); ++i)
        bits |= (report.*flags[i] ? 1U : 0U) << i;
    put(out, bits, 1);
    put(out, report.latest, 2);
    put(out, (report.taken >> 64).to_ullong(), 8);
    put(out, (report.taken << 64 >> 64).to_ullong(), 8);
    put(out, report.held, 2);
    put(out, report.next_offset, 4);
    put(out, report.measurements, 1);
    put(out, static_cast<uint16_t>(report.snr), 2);
    put(out, report.call.size(), 1);
    out.insert(out.end(), report.call.begin(), report.call.end());
}

std::optional<link_report> read_report(cursor& in)
{
    link_report report;
    report.from = in.take<uint32_t>();
    report.to = in.take<uint32_t>();
    const unsigned bits = in.take<uint8_t>();
    for (size_t i = 0; i < std::size(flags); ++i)
        report.*flags[i] = (bits >> i & 1) != 0;
    report.latest = in.take<uint16_t>();
    report.taken = in.take<uint64_t>();
    report.taken <<= 64;
    report.taken |= in.take<uint64_t>();
    report.held = in.take<uint16_t>();
    report.next_offset = in.take<uint32_t>();
    report.measurements = in.take<uint8_t>();
    report.snr = in.take<int16_t>();
    const size_t call_bytes = in.take<uint8_t>();
    if (report.from == 0 || call_bytes > in.left())
        return {};
    report.call = in.take_row<std::string>(call_bytes);
    return is_valid_call(report.call) ? std::optional(report) : std::nullopt;
}

} // namespace

bool is_valid_call(const std::string& call)
{
    return call.size() <= link_report::most_call_bytes &&
           std::all_of(call.begin(), call.end(), [](char c) { return c >= ' ' && c <= '~'; });
}

size_t link_word::size() const
{
    size_t bytes = report ? report_header_bytes + report->call.size() : plain_header_bytes;
    for (const link_piece& piece : pieces)
        bytes += link_piece::header_bytes + piece.bytes.size();
    return bytes;
}

void link_word::write(size_t word_bytes, std::vector<uint8_t>& out) const
{
    const size_t end = out.size() + word_bytes;
    put(out, version << 4 | (report ? has_report : 0), 1);
    put(out, serial, 2);
    if (report)
        write_report(*report, out);
    else
        put(out, tag, 4);
    for (const link_piece& piece : pieces) {
        put(out, piece.bytes.size() | (piece.is_repeated ? repeated : 0), 2);
        put(out, piece.offset, 4);
        out.insert(out.end(), piece.bytes.begin(), piece.bytes.end());
    }
    out.resize(end);
}

std::optional<link_word> link_word::parse(const uint8_t* bytes, size_t count)
{
    if (count < plain_header_bytes || bytes[0] >> 4 != version)
        return {};
    cursor in{bytes + 1, bytes + count};
    link_word word;
    word.serial = in.take<uint16_t>();
    if ((bytes[0] & has_report) == 0)
        word.tag = in.take<uint32_t>();
    else if (count >= report_header_bytes && (word.report = read_report(in)))
        word.tag = tag_of(word.report->from, word.report->to);
    else
        return {};
    while (in.left() > link_piece::header_bytes) {
        const unsigned field = in.take<uint16_t>();
        const size_t length = field & ~repeated;
        const auto offset = in.take<uint32_t>();
        if (length == 0)
            break;
        if (length > in.left())
            return {};
        word.pieces.push_back(
            {offset, (field & repeated) != 0, in.take_row<std::vector<uint8_t>>(length)});
    }
    return word;
}

} // namespace gr::shaping
