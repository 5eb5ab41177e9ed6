// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/burst_receiver.h"

#include "modem/duration/duration_body.h"
#include "modem/qam/qam_synchroniser.h"

#include <algorithm>
#include <utility>

namespace gr::shaping {
namespace {

using namespace waveform;

// A lost lock takes up to 30 segments to show. If samples were dropped, the next burst may have
// begun by then.
constexpr double look_back_chips = 48 * segment_chips;
constexpr size_t segments_per_report = 512;
// With these, a block that lacks only its last symbols can still be decoded.
constexpr size_t most_zeros = 1 << 16;

} // namespace

burst_receiver::burst_receiver(const modem_settings& settings)
    : d_settings(settings), d_headers(settings), d_store(settings.samples_per_chip),
      d_search(d_store, waveform::preamble()),
      d_search_time(d_store.earliest() + settings.samples_per_chip)
{
}

void burst_receiver::push(const sample* samples, size_t count)
{
    d_store.append(samples, count);
    d_headers.note_chips(static_cast<double>(count) / d_settings.samples_per_chip);
}

void burst_receiver::finish()
{
    d_end_time = d_store.latest();
    const std::vector<sample> silence(static_cast<size_t>(2 * d_search.look_ahead()));
    push(silence.data(), silence.size());
}

std::optional<burst_news> burst_receiver::next()
{
    constexpr size_t most_symbols = 1 << 15;
    while (!d_news.tells_status && d_news.symbols.size() < most_symbols && step()) {
    }
    const bool is_over = !d_burst && !d_news.tells_status && std::isfinite(d_end_time);
    if (d_news.symbols.size() > 0 || is_over)
        d_news.missed_before = std::exchange(d_missed, 0);
    if (!d_news.tells_status && d_news.symbols.size() == 0 && d_news.missed_before == 0)
        return {};
    d_news.status = d_status;
    return std::exchange(d_news, {});
}

bool burst_receiver::step()
{
    // A burst's start is the middle of its preamble.
    const double kept_chips = d_burst ? preamble_chips / 2 - qam_synchroniser::first_chip : 1;
    d_store.forget_before((d_burst ? resume_time() : d_search_time) -
                          kept_chips * d_settings.samples_per_chip);
    return d_burst ? follow() : search();
}

bool burst_receiver::search()
{
    if (d_search_time + d_search.look_ahead() > d_store.latest())
        return false;
    if (const auto found = d_search.step(d_search_time)) {
        d_burst.emplace(d_store, *found);
        ++d_status.bursts;
        report(true);
    }
    return true;
}

bool burst_receiver::follow()
{
    segment_reader& sync = d_burst->reader();
    const size_t read = d_burst->taken + sync.waiting();
    if (d_burst->taken == d_burst->segments) {
        read_header();
    } else if (!sync.is_locked()) {
        end_burst("the signal was lost in mid-burst");
    } else if (sync.waiting() > segment_reader::lag || read == d_burst->segments) {
        take_segment();
        if (d_burst->body && d_burst->taken == d_burst->segments) // the last symbols tell the end
            end_burst({});
    } else if (sync.time() > d_end_time) {
        while (sync.waiting() > 0)
            take_segment();
        end_burst("the samples end in mid-burst");
    } else if (sync.can_read()) {
        sync.read_segment();
    } else {
        return false;
    }
    return true;
}

void burst_receiver::take_segment()
{
    burst& now = *d_burst;
    if (now.body) {
        now.body->take_segment(d_news.symbols);
        if (d_news.symbols.size() > 0 && !std::exchange(now.has_symbols, true))
            d_news.starts_burst = true;
    } else {
        const soft_segment chips = now.sync.take_segment();
        for (size_t i = 0; i < chips.size(); ++i)
            now.header_bits[(now.taken * payload_chips + i) % now.header_bits.size()] +=
                (chips[i] * std::conj(now.header_chips.next())).real();
    }
    if (++now.taken % segments_per_report == 0)
        report(true);
}

void burst_receiver::read_header()
{
    burst_header bytes{};
    for (size_t i = 0; i < d_burst->header_bits.size(); ++i)
        bytes[i / 8] = bytes[i / 8] << 1 | (d_burst->header_bits[i] < 0 ? 1 : 0);
    try {
        d_status.heard = d_headers.read(bytes);
    } catch (const std::invalid_argument& error) {
        end_burst(error.what());
        return;
    }
    const burst_contents& heard = d_status.heard;
    d_burst->segments += heard.segments;
    if (std::dynamic_pointer_cast<qam_format>(heard.format))
        d_burst->body =
            std::make_unique<qam_synchroniser>(d_store, d_burst->sync.timing(), bytes, heard);
    else
        d_burst->body = std::make_unique<duration_body>(d_burst->sync, heard);
}

double burst_receiver::resume_time()
{
    return std::max(d_burst->start,
                    d_burst->reader().time() - look_back_chips * d_settings.samples_per_chip);
}

void burst_receiver::end_burst(const std::string& problem)
{
    if (d_burst->body) {
        d_burst->body->finish(most_zeros, d_news.symbols);
        d_news.starts_burst |= !d_burst->has_symbols;
        d_news.ends_burst = true;
    } else {
        ++d_status.rejected;
        ++d_missed;
    }
    report(false, problem);
    d_search_time = std::max(resume_time(), d_store.earliest() + d_settings.samples_per_chip);
    d_burst.reset();
}

void burst_receiver::report(bool locked, const std::string& problem)
{
    d_status.locked = locked;
    d_status.problem = problem;
    // What is measured after the signal is gone says nothing of it.
    if (locked || problem.empty())
        d_status.quality = d_burst->reader().quality();
    d_news.tells_status = true;
}

} // namespace gr::shaping
