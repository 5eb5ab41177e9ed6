// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/chain_receiver.h"

#include "common/bits.h"
#include "common/require.h"
#include "framing/chain_layout.h"
#include "framing/marker.h"

#include <algorithm>

namespace gr::shaping {

chain_receiver::chain_receiver(chain_format::sptr format, int max_iterations, listener report)
    : d_format(std::move(format)), d_layout(not_null(d_format, "format")->layout()),
      d_report(std::move(report)),
      d_ur_decoder(d_format->ur_code(), *d_layout.matcher, max_iterations),
      d_decoder(d_format->code(), *d_layout.matcher, max_iterations),
      d_checks(8 * d_layout.check_bytes),
      d_symbols(std::max(d_format->code()->k(), d_format->ur_code()->k())),
      d_body(std::max(d_layout.ur_words() * d_layout.ur.body_bytes(), d_layout.plain.body_bytes()))
{
}

size_t chain_receiver::needed() const
{
    return d_layout.symbols(d_state == state::in_chain ? d_block : 0);
}

size_t chain_receiver::push(const float* llrs, size_t count)
{
    count = std::min(count, needed() - available());
    d_llrs.insert(d_llrs.end(), llrs, llrs + count);
    if (count > 0 && !d_header)
        d_may_end = false;
    for (;;) {
        if (d_state == state::searching && !seek_marker(d_start + d_llrs.size())) {
            d_position = d_searched;
            break;
        }
        if (available() < needed())
            break;
        if (d_state == state::in_chain)
            receive_block();
        else
            receive_ur_block();
    }
    forget_old_symbols();
    return count;
}

void chain_receiver::forget_old_symbols()
{
    if (d_position - d_start > 2 * look_back) {
        d_llrs.erase(d_llrs.begin(), d_llrs.begin() + (d_position - look_back - d_start));
        d_start = d_position - look_back;
    }
}

// Moves to the next marker that ends by `end`, if there is one.
bool chain_receiver::seek_marker(uint64_t end)
{
    d_searched = std::max(d_searched, d_position - std::min<uint64_t>(d_position, look_back));
    if (d_searched + marker_symbols > end)
        return false;
    const size_t places = end - marker_symbols + 1 - d_searched;
    const size_t place = find_marker(at(d_searched), places);
    d_searched += place;
    if (place == places)
        return false;
    abandon_chain();
    d_position = d_searched++;
    d_state = state::at_chain_start;
    return true;
}

decode_result chain_receiver::decode(matched_decoder& decoder, const block_codec& codec,
                                     const float* llrs, const uint8_t* checks, uint64_t key,
                                     uint8_t* body)
{
    decode_result result = decoder.decode(llrs, checks, d_symbols.data());
    // The CRC alone decides: a frame that is no codeword may be wrong in its check bits only.
    result.success = codec.open(d_symbols.data(), key, body);
    if (!result.success)
        result.corrected_bits = 0;
    return result;
}

// Where a chain is due, the ur-block is tried even if noise has hidden its marker.
void chain_receiver::receive_ur_block()
{
    block_report report;
    decode_result& total = report.decoding;
    total.success = true;
    for (size_t word = 0; word < d_layout.ur_words() && total.success; ++word) {
        const decode_result result =
            decode(d_ur_decoder, d_layout.ur,
                   at(d_position + marker_symbols + word * d_format->ur_code()->n()), nullptr, word,
                   &d_body[word * d_layout.ur.body_bytes()]);
        total = {result.success, std::max(total.iterations, result.iterations),
                 total.corrected_bits + result.corrected_bits, total.exact || result.exact};
    }

    if (total.success) {
        const chain_header header = chain_header::parse(d_body.data());
        report.problem = problem_with(header);
        if (report.problem.empty()) {
            begin_chain(header);
            d_searched = std::max(d_searched, d_position + 1);
            conclude_block(total, &d_body[chain_header::size]);
            d_position += d_layout.symbols(0);
            return;
        }
    }
    if (total.success || find_marker(at(d_position), 1) == 0) {
        total.success = false;
        total.corrected_bits = 0;
        report.block = 0;
        report.offset = d_offset;
        d_report(report);
        d_searched = std::max(d_searched, d_position + 1);
        d_unopened_chain = true;
    }
    d_state = state::searching;
}

void chain_receiver::receive_block()
{
    decode_result result;
    if (!d_layout.bootstraps() || d_has_checks)
        result = decode(d_decoder, d_layout.plain, at(d_position),
                        d_layout.bootstraps() ? d_checks.data() : nullptr,
                        d_header->block_key(d_block), d_body.data());
    const uint64_t end = d_position + d_layout.symbols(d_block);
    conclude_block(result, d_body.data());
    // The block may have failed because symbols are missing, and hold the start of the next chain.
    if (result.success || !seek_marker(end))
        d_position = end;
}

std::string chain_receiver::problem_with(const chain_header& header) const
{
    if (header.version != chain_header::current_version)
        return join_text("the sender uses chain format version ", +header.version,
                         "; this release reads version ", +chain_header::current_version);
    constexpr uint64_t max_offset = uint64_t{1} << 61; // so that reported offsets never overflow
    if (header.offset >= max_offset || (header.offset > 0 && d_offset >= 2 * max_offset))
        return join_text("a chain announces the offset ", header.offset,
                         ", which no stream reaches");
    if (header.blocks > chain_layout::max_blocks ||
        header.blocks != d_layout.blocks_for(header.length))
        return join_text("a chain announces ", header.length, " bytes in ", header.blocks,
                         " blocks, which does not fit this scheme, code and matcher");
    return {};
}

void chain_receiver::begin_chain(const chain_header& header)
{
    uint64_t expected = d_header ? d_header->offset + d_header->length : 0;
    const bool new_stream =
        d_header && (d_header->has(chain_header::stream_end) || header.offset < expected);
    if (new_stream) {
        if (!d_may_end || (d_unopened_chain && header.offset == 0))
            report_gap(block_report::unknown);
        expected = 0;
    } else if (!d_header && d_unopened_chain && header.offset == 0) {
        report_gap(block_report::unknown);
    }
    if (header.offset > expected)
        report_gap(static_cast<int64_t>(header.offset - expected));

    d_header = header;
    d_block = 0;
    d_state = state::in_chain;
    d_unopened_chain = false;
    d_may_end = header.has(chain_header::stream_end) || header.has(chain_header::pdu_end);
}

void chain_receiver::conclude_block(const decode_result& result, const uint8_t* body)
{
    const size_t count = d_header->blocks;
    const size_t check_bytes = d_layout.carried_checks(d_block, count);
    block_report report;
    report.decoding = result;
    report.chain = d_header->number;
    report.block = static_cast<int64_t>(d_block);
    report.flags = d_header->flags;
    report.ends_chain = d_block + 1 == count;
    report.offset = d_offset;
    report.length = static_cast<int64_t>(std::min<size_t>(
        d_layout.slice_bytes(d_block, count), d_header->length - d_layout.slice_start(d_block)));
    d_has_checks = result.success;
    if (result.success) {
        unpack_bits(body, 8 * check_bytes, d_checks.data());
        report.data = body + check_bytes;
    }
    d_offset += report.length;
    if (++d_block == count)
        d_state = state::at_chain_start;
    d_report(report);
}

void chain_receiver::abandon_chain()
{
    while (d_state == state::in_chain)
        conclude_block({}, nullptr);
}

void chain_receiver::report_gap(int64_t length)
{
    block_report report;
    report.offset = d_offset;
    report.length = length;
    d_offset += std::max<int64_t>(length, 0);
    d_report(report);
}

void chain_receiver::finish()
{
    // A chain that has begun but is too short to open.
    const bool cut_short = d_state != state::in_chain && seek_marker(d_start + d_llrs.size());
    const bool at_marker = d_state == state::at_chain_start && available() >= marker_symbols &&
                           find_marker(at(d_position), 1) == 0;
    abandon_chain();
    if (!d_may_end || d_unopened_chain || cut_short || at_marker)
        report_gap(block_report::unknown);

    d_llrs.clear();
    d_start = d_position = d_searched = 0;
    d_state = state::at_chain_start;
    d_header.reset();
    d_may_end = true;
    d_unopened_chain = false;
}

} // namespace gr::shaping
