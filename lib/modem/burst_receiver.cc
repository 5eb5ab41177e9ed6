// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/burst_receiver.h"

#include "modem/burst/burst_modulator.h"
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
constexpr double packet_look_back_chips = 1 << 18;
constexpr size_t segments_per_report = 512;
// A burst that ends after more segments without a lock has not merely ended in a fade.
constexpr size_t long_coast = 16;
// With these, a block that lacks only its last symbols can still be decoded.
constexpr size_t most_zeros = 1 << 16;

constexpr const char* lost_signal = "the signal was lost in mid-burst";

qam_layout layout_of(const burst_header& header, const burst_contents& contents)
{
    return {preamble_chips, preamble_chips / 2, known_chips,
            [chips = burst_chips(
                 header, {qam_pilots, contents.segments, [] { return sample(); }})]() mutable {
                return chips.next();
            },
            contents.symbols};
}

} // namespace

burst_receiver::burst_receiver(const modem_settings& settings, bool finds_bursts)
    : d_settings(settings), d_headers(settings), d_store(settings.samples_per_chip),
      d_search(d_store, waveform::preamble()),
      d_search_time(d_store.earliest() + qam_synchroniser::lead_chips * settings.samples_per_chip),
      d_finds_bursts(finds_bursts),
      d_packet_search(d_store, packet_preamble(), 2 * packet_header::preamble_chips),
      d_packet_search_time(d_search_time), d_packets(d_store)
{
    // A packet at the very start needs some chips before it.
    d_store.append_silence(
        static_cast<size_t>(qam_synchroniser::lead_chips * settings.samples_per_chip));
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
    if (d_news.symbols.size() > 0 || d_news.packet || is_over)
        d_news.missed_before = std::exchange(d_missed, 0);
    if (!d_news.tells_status && d_news.symbols.size() == 0 && d_news.missed_before == 0)
        return {};
    d_news.status = d_status;
    d_status.recent_snrs.clear();
    return std::exchange(d_news, {});
}

bool burst_receiver::step()
{
    if (d_packets.now() != packet_reader::state::idle)
        return follow_packet();
    if (!d_finds_bursts)
        d_search_time = d_packet_search_time;
    const double needed = !d_burst               ? std::min(d_search_time, d_packet_search_time)
                          : d_burst->coasted > 0 ? std::min(d_burst->lost_time, resume_time())
                                                 : resume_time();
    d_store.forget_before(needed - qam_synchroniser::lead_chips * d_settings.samples_per_chip);
    return d_burst ? follow() : search();
}

bool burst_receiver::search()
{
    // The search for packets needs fewer samples ahead. Otherwise the one that is behind goes
    // first.
    const bool finds_burst =
        d_finds_bursts && d_search_time + d_search.look_ahead() <= d_store.latest();
    const bool finds_packet =
        d_packet_search_time + d_packet_search.look_ahead() <= d_store.latest();
    const double burst_start =
        d_next_burst ? d_next_burst->time - preamble_chips * d_settings.samples_per_chip / 2 : 0;
    if (d_next_burst &&
        !(finds_packet && d_packet_search_time < burst_start)) { // packets before it come first
        begin_burst(*std::exchange(d_next_burst, {}));
    } else if (!d_next_burst && finds_burst &&
               (!finds_packet || d_search_time <= d_packet_search_time)) {
        d_next_burst = d_search.step(d_search_time);
    } else if (finds_packet) {
        if (const auto found = d_packet_search.step(d_packet_search_time))
            d_packets.begin(*found);
    } else {
        return false;
    }
    return true;
}

bool burst_receiver::follow_packet()
{
    using state = packet_reader::state;
    const state now = d_packets.work(std::isfinite(d_end_time));
    if (now != state::done && now != state::rejected)
        return false;
    ++d_status.bursts;
    d_status.locked = false;
    d_status.quality = d_packets.quality();
    d_status.problem.clear();
    d_news.tells_status = true;
    if (now == state::rejected) {
        d_status.problem = d_packets.take_problem();
        ++d_status.rejected;
        ++d_missed;
        return true;
    }
    d_news.packet = d_packets.take_packet();
    // If its end has failed, samples may be missing, and the next packet may have begun already.
    if (d_news.packet->is_good.back()) {
        d_packet_search_time = d_news.packet->end_time;
        d_search_time = std::max(d_search_time, d_packet_search_time);
    }
    return true;
}

void burst_receiver::begin_burst(const acquisition& found)
{
    d_burst.emplace(d_store, found);
    ++d_status.bursts;
    report(true);
}

bool burst_receiver::follow()
{
    burst& now = *d_burst;
    segment_reader& sync = now.reader();
    if (!now.body && (now.taken == now.segments || !sync.is_locked()))
        return read_header();
    if (!sync.is_locked() && !now.body->can_coast()) {
        end_burst(lost_signal);
    } else if (search_while_coasting()) {
        return true;
    } else if (sync.waiting() > segment_reader::lag || now.taken + sync.waiting() == now.segments) {
        take_segment();
        if (now.body && now.taken == now.segments) // the last symbols tell the end
            end_burst(now.coasted > long_coast ? lost_signal : "");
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

// The signal may be in a fade. But samples may also have been dropped, or the sender may have
// started again, and then the next burst comes before this one is due to end.
bool burst_receiver::search_while_coasting()
{
    if (d_burst->coasted == 0 || d_search_time > d_burst->reader().time() ||
        d_search_time + d_search.look_ahead() > d_store.latest())
        return false;
    // Packets are looked for once it has ended, and no further back than this.
    d_burst->lost_time = std::max(
        d_burst->lost_time, d_search_time - packet_look_back_chips * d_settings.samples_per_chip);
    d_next_burst = d_search.step(d_search_time);
    if (d_next_burst)
        end_burst(lost_signal);
    return true;
}

void burst_receiver::take_segment()
{
    burst& now = *d_burst;
    if (now.body) {
        now.body->take_segment(d_news.symbols);
        if (d_news.symbols.size() > 0 && !std::exchange(now.has_symbols, true))
            d_news.starts_burst = true;
        d_status.recent_snrs.push_back(static_cast<float>(now.reader().latest_snr()));
        if (now.reader().is_locked())
            now.coasted = 0;
        else if (now.coasted++ == 0)
            now.lost_time = d_search_time = std::max(d_search_time, resume_time());
    } else {
        const soft_segment chips = now.sync.take_segment();
        for (size_t i = 0; i < chips.size(); ++i)
            now.header_bits[(now.taken * payload_chips + i) % now.header_bits.size()] +=
                (chips[i] * std::conj(now.header_chips.next())).real();
    }
    if (++now.taken % segments_per_report == 0)
        report(now.coasted == 0);
}

// Returns false while it waits for samples.
bool burst_receiver::read_header()
{
    burst& now = *d_burst;
    const bool is_locked = now.sync.is_locked();
    std::optional<burst_header> bytes =
        now.taken == now.segments ? header_from(now.header_bits) : std::nullopt;
    if (!bytes && end_of_header(now.found, d_settings.samples_per_chip) < d_store.latest())
        bytes = read_faded_header(d_store, now.found);
    else if (!bytes && !std::isfinite(d_end_time))
        return false;
    if (!bytes) {
        end_burst(is_locked ? "a burst's header is damaged" : lost_signal);
        return true;
    }
    try {
        d_status.heard = d_headers.read(*bytes);
    } catch (const std::invalid_argument& error) {
        end_burst(error.what());
        return true;
    }
    const burst_contents& heard = d_status.heard;
    now.taken = now.segments;
    now.segments += heard.segments;
    if (const auto qam = std::dynamic_pointer_cast<qam_format>(heard.format))
        now.body = std::make_unique<qam_synchroniser>(d_store, now.found, layout_of(*bytes, heard),
                                                      qam->frame_mode());
    else if (is_locked)
        now.body = std::make_unique<duration_body>(now.sync, heard);
    else
        end_burst(lost_signal);
    return true;
}

double burst_receiver::resume_time()
{
    return std::max(d_burst->found.time,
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
    if (d_burst->coasted == 0)
        d_search_time = std::max(resume_time(), d_store.earliest() + d_settings.samples_per_chip);
    d_packet_search_time =
        std::max(d_packet_search_time, d_burst->coasted == 0 ? d_search_time : d_burst->lost_time);
    d_burst.reset();
}

void burst_receiver::report(bool locked, const std::string& problem)
{
    d_status.locked = locked;
    d_status.problem = problem;
    // What is measured after the signal is gone says nothing of it.
    if (locked || (problem.empty() && d_burst->coasted == 0))
        d_status.quality = d_burst->reader().quality();
    d_news.tells_status = true;
}

} // namespace gr::shaping
