// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/chain_receiver.h"

#include "common/require.h"
#include "framing/header_guesses.h"

#include <algorithm>
#include <utility>

namespace gr::shaping {

chain_receiver::chain_receiver(const chain_format::sptr& format, int max_iterations,
                               chain_listener& listener, carrier_phase phase)
    : d_max_iterations(max_iterations), d_listener(listener)
{
    not_null(format, "format");
    require(max_iterations >= 1, "max_iterations is ", max_iterations, "; it must be 1 or more");
    d_meter.follows_phase = phase == carrier_phase::unknown;
    cut(format);
}

// A block survives the loss of some last symbols, and the next marker then comes early.
uint64_t chain_receiver::earliest_marker() const
{
    constexpr size_t look_back_bits = 2048;
    return d_position - std::min<uint64_t>(d_position, look_back_bits / d_sizes.plain_bits);
}

size_t chain_receiver::block_symbols() const
{
    return d_block < d_header.blocks ? d_sizes.symbols(d_block)
                                     : d_sizes.tail_symbols(d_header.tail);
}

size_t chain_receiver::needed() const
{
    constexpr size_t search_step = 4096;
    return d_state == state::in_chain    ? block_symbols()
           : d_state == state::searching ? available() + search_step
                                         : d_first_symbols;
}

size_t chain_receiver::push(const observations& symbols, size_t count)
{
    count = std::min(count, needed() - std::min(available(), needed()));
    d_window.append(symbols, count);
    work();
    return count;
}

void chain_receiver::work()
{
    for (;;) {
        if (d_state == state::searching && !seek_marker(d_window.end())) {
            d_position = d_markers.position();
            break;
        }
        if (available() < needed())
            break;
        if (d_state == state::in_chain)
            receive_block();
        else
            open_chain();
    }
    d_window.forget_before(earliest_marker());
}

void chain_receiver::expect_chain()
{
    d_state = state::at_chain_start;
    d_form.reset();
    d_first_symbols = d_sizes.marker_length();
}

// Moves to the next marker that ends by `end`, if there is one.
bool chain_receiver::seek_marker(uint64_t end)
{
    d_markers.skip_to(earliest_marker());
    const std::optional<uint64_t> found = d_markers.next(d_window, end);
    if (!found)
        return false;
    abandon_chain();
    d_position = *found;
    expect_chain();
    return true;
}

void chain_receiver::read_marker()
{
    bool is_short = false;
    if (d_meter.follows_phase) {
        const turned_marker found = read_turned_marker(here().symbols());
        is_short = found.is_short;
        if (found.fit.evidence > phase_fit::convincing)
            d_meter.phase = found.fit.after;
    } else {
        is_short = is_short_marker(here());
    }
    if (!is_short)
        expect_form(0);
    else if (d_first_symbols < d_sizes.short_marker_length())
        d_first_symbols = d_sizes.short_marker_length();
    else
        expect_form(d_meter.follows_phase ? turned_form_in(here().symbols(), d_meter.phase)
                                          : form_in(here()));
}

void chain_receiver::expect_form(uint8_t form)
{
    d_sizes.version = chain_header::current_version;
    if (d_sizes.symbols_of({0, form}) >= d_sizes.symbols(0)) // noise: no sender does that
        form = 0;
    d_form = form;
    d_opening = {};
    d_meter.forget();
    d_body.clear();
    d_first_symbols = form > 0 ? d_sizes.symbols_of({0, form})
                               : d_sizes.marker_length() + d_sizes.ur_word.symbols;
}

// Where a chain is due, it is tried even if noise has hidden its marker.
void chain_receiver::open_chain()
{
    const size_t marker = d_sizes.marker_length();
    const size_t short_marker = d_sizes.short_marker_length();
    if (!d_form)
        return read_marker();
    if (*d_form > 0) {
        d_openers->tail(*d_form).open_words(here() + short_marker, 0, tail_sizes::words(*d_form), 0,
                                            d_opening, d_body);
        // A marker in a fade looks like either kind, and the header after it may be good.
        if (!d_opening.success && !here().has_llrs() && !d_markers.is_at(d_window, d_position))
            return expect_form(0);
    } else if (d_body.empty()) { // the first word has the version, which tells how many follow
        d_openers->ur().open_words(here() + marker, 0, 1, 0, d_opening, d_body);
        if (!d_opening.success && !here().has_llrs() && d_header.blocks > 0)
            guess_header();
        d_sizes.version = d_body[0] == 1 ? 1 : chain_header::current_version;
        if (d_opening.success && d_sizes.ur_words() > 1) {
            d_first_symbols = d_sizes.symbols(0);
            return;
        }
    } else {
        d_openers->ur().open_words(here() + marker, 1, d_sizes.ur_words(), 0, d_opening, d_body);
    }
    conclude_opening();
}

// A fade on the header would cost the whole chain. Most of its bits follow from the chain before.
void chain_receiver::guess_header()
{
    for (const header_guess& guess : guesses_after(d_header, d_sizes)) {
        decode_result result;
        std::vector<uint8_t> body;
        d_openers->ur().open_guessed(here() + d_sizes.marker_length(), 0, guess.header.bytes(),
                                     guess.mask.bytes(), result, body);
        if (result.success) {
            d_opening = result;
            d_body = std::move(body);
            return;
        }
    }
}

void chain_receiver::conclude_opening()
{
    const size_t symbols = std::exchange(d_first_symbols, d_sizes.marker_length());
    d_opening.success &= d_body.size() >= d_sizes.header_bytes();
    const chain_header header =
        d_opening.success ? chain_header::parse(d_body.data()) : chain_header();
    const std::string problem = d_opening.success ? problem_with(header) : "";
    d_form.reset();
    if (d_opening.success && problem.empty()) {
        d_header = header;
        d_block = 0;
        d_state = state::in_chain;
        d_listener.begin_chain(header);
        d_markers.skip_to(d_position + 1);
        conclude_block(d_opening, d_body.data() + d_sizes.header_bytes());
        d_position += symbols;
        return;
    }
    if (d_opening.success || d_markers.is_at(d_window, d_position)) {
        d_listener.chain_failed(d_opening, problem);
        d_markers.skip_to(d_position + 1);
    }
    d_state = state::searching;
}

std::string chain_receiver::problem_with(const chain_header& header) const
{
    if (header.version != d_sizes.version)
        return join_text("the sender uses chain format version ", +header.version,
                         "; this release reads versions 1 to ", +chain_header::current_version);
    if (std::string problem = d_listener.problem_with(header); !problem.empty())
        return problem;
    const chain_shape shape = d_sizes.shape_for(header.payload_bytes());
    if (header.blocks > chain_sizes::max_blocks || header.blocks != shape.blocks ||
        header.tail != shape.tail || *d_form != (header.blocks == 0 ? header.tail : 0))
        return join_text("a chain announces ", header.payload_bytes(), " bytes in ", header.blocks,
                         " blocks, which does not fit this scheme, code and matcher");
    return {};
}

void chain_receiver::receive_block()
{
    decode_result result;
    const uint64_t key = d_header.block_key(d_block);
    d_body.clear();
    if (d_block == d_header.blocks)
        d_openers->tail(d_header.tail)
            .open_words(here(), 0, tail_sizes::words(d_header.tail), key, result, d_body);
    else if (!d_sizes.bootstraps() || d_has_checks)
        d_openers->plain().open(here(), d_sizes.bootstraps() ? d_checks.data() : nullptr, key,
                                result, d_body);
    const uint64_t end = d_position + block_symbols();
    conclude_block(result, d_body.data());
    // The block may have failed because symbols are missing, and hold the start of the next chain.
    if (result.success || !seek_marker(end))
        d_position = end;
}

void chain_receiver::conclude_block(const decode_result& result, const uint8_t* body)
{
    const size_t count = d_header.blocks;
    const bool is_tail = d_block == count;
    const size_t check_bytes = d_sizes.carried_checks(d_block, count);
    const size_t start = !is_tail    ? d_sizes.slice_start(d_block)
                         : count > 0 ? d_sizes.chain_bytes(count)
                                     : 0;
    const size_t left = d_header.payload_bytes() - start;
    d_has_checks = result.success;
    if (result.success) {
        d_checks.resize(8 * check_bytes);
        unpack_bits(body, d_checks.size(), d_checks.data());
    }
    d_listener.add_block(result, d_block, start,
                         is_tail ? left : std::min(left, d_sizes.slice_bytes(d_block, count)),
                         result.success ? body + check_bytes : nullptr);
    if (++d_block == chain_shape{count, d_header.tail}.all_blocks()) {
        d_state = state::at_chain_start;
        d_listener.end_chain();
    }
}

void chain_receiver::abandon_chain()
{
    while (d_state == state::in_chain)
        conclude_block({}, nullptr);
}

// What waited for a long first block that was none may hold short chains.
bool chain_receiver::ends_in_first_block()
{
    bool cut_short = false;
    while (d_state != state::in_chain) {
        const bool at_marker =
            d_state == state::at_chain_start && d_markers.is_at(d_window, d_position);
        cut_short |= at_marker;
        if (at_marker)
            d_markers.skip_to(d_position + 1);
        if (!seek_marker(d_window.end()))
            break;
        work();
    }
    return cut_short;
}

void chain_receiver::cut(const chain_format::sptr& format)
{
    const bool cut_short = d_format && ends_in_first_block();
    abandon_chain();
    if (cut_short)
        d_listener.note_unopened_chains(1);
    if (format != d_format) {
        d_openers.emplace(format->layout(), d_meter, d_max_iterations);
        d_format = format;
        d_sizes = format->layout();
    }
    d_window.clear();
    d_markers = marker_search(d_sizes.plain_bits, d_meter.follows_phase);
    d_position = 0;
    expect_chain();
}

} // namespace gr::shaping
