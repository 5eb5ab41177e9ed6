// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/link_session.h"

#include <algorithm>

namespace gr::shaping {
namespace {

// An answer waits this long for data to ride with, such as the reply to a ping.
constexpr double answer_ticks = 2;

// Without answers for so long, data stops and the lowest mode asks for one. The first is for data
// that is overdue: it outlasts a fade and two of the peer's packets.
constexpr double stall_ticks = 160, idle_stall_ticks = 350;
constexpr double probe_ticks = 15, probing_ticks = 1000;

constexpr double call_interval_s = 595;

// Long packets spend less on preambles, but delay answers. Under fading, they also stake more on
// one header, and long words meet more fades.
constexpr double steady_packet_ticks = 50, fading_packet_ticks = 28, fading_word_ticks = 4;
constexpr size_t most_packet_symbols = 1 << 15;
constexpr size_t least_word_bytes = 96, longest_word_bytes = most_word_bytes(packet_modes - 1);
constexpr size_t word_bytes_step = 8; // so that codes are used again

// A short packet pays little for a lower mode, and its loss would cost a round trip.
constexpr size_t short_bytes = 400;
constexpr double short_spare_db = 1;

// Well under half of the serial numbers.
constexpr size_t most_unanswered_words = 1 << 14;

constexpr size_t word_overhead = link_word::plain_header_bytes + link_piece::header_bytes;

} // namespace

link_packet link_packet::of(const link_word& word, unsigned mode)
{
    link_packet packet{
        {packet_header::link, static_cast<uint8_t>(mode), 1, static_cast<uint16_t>(word.size())},
        {}};
    word.write(word.size(), packet.bytes);
    return packet;
}

link_end::link_end(double chips_per_s, std::string own_call,
                   const std::vector<unsigned>& data_modes)
    : chip_rate(chips_per_s), tick_s(std::max(1e-3, 100 / chips_per_s)), call(std::move(own_call)),
      modes(data_modes)
{
}

link_session::link_session(link_end& end, uint32_t own, uint32_t peer, double now)
    : d_end(end), d_own(own), d_peer(peer), d_rates(end.modes, end.tick_s), d_answer_time(now),
      d_call_time(now), d_free_time(now), d_due_time(now), d_heard_time(now)
{
}

void link_session::hear(const link_word& word, double now)
{
    d_heard_time = now;
    if (word.report && word.report->is_calling)
        return;
    bool is_taken = true, is_repeated = false;
    for (const link_piece& piece : word.pieces) {
        is_taken = d_end.incoming.add(piece) && is_taken;
        is_repeated = is_repeated || piece.is_repeated;
    }
    d_end.status.receiving.retransmissions += is_repeated ? 1 : 0;
    if (!word.pieces.empty() || (word.report && word.report->wants_answer))
        d_due_time = std::min(d_due_time, now + answer_ticks * d_end.tick_s);

    const int64_t serial = d_latest < 0 ? word.serial : unwrapped(word.serial, d_latest);
    if (serial > d_latest) {
        d_taken <<= serial - d_latest;
        d_latest = serial;
        d_latest_time = now;
        if (word.report)
            read_report(*word.report, now);
    }
    if (const auto age = static_cast<size_t>(d_latest - serial); is_taken && age < d_taken.size())
        d_taken.set(age);
}

void link_session::measure(const received_packet& packet, double now)
{
    direction_status& receiving = d_end.status.receiving;
    if (std::isfinite(packet.full_scale_snr_db)) {
        receiving.snr_db = std::clamp(packet.full_scale_snr_db, -100.0, 100.0);
        d_measurements = d_measurements % 255 + 1;
    }
    if (packet.header.word_bytes > link_word::report_header_bytes + link_report::most_call_bytes) {
        receiving.mode = packet.header.mode;
        receiving.rate = packet_rate(receiving.mode);
        d_due_time = std::min(d_due_time, now + answer_ticks * d_end.tick_s);
    }
}

void link_session::read_report(const link_report& report, double now)
{
    d_peer_is_full = report.is_full;
    d_peer_is_stalled = report.is_stalled;
    const int64_t latest = unwrapped(report.latest, d_answered);
    if (!report.has_heard || latest < std::max<int64_t>(d_answered, 0) || latest >= next_serial())
        return;
    d_end.outgoing.acknowledge(report.next_offset);
    double& round_trip_s = d_end.status.round_trip_s;
    if (latest > d_answered) {
        const double trip_s = std::max(0.0, now - d_sent[latest - d_answered - 1].time -
                                                report.held * link_report::held_unit_s);
        round_trip_s = has_answer() ? round_trip_s + (trip_s - round_trip_s) / 4 : trip_s;
        if (is_stalled(now)) // the channel may be another by now
            d_rates.forget_snrs();
        d_answer_time = now;
        settle_words(report, latest);
    }
    if (report.measurements != 0 && report.measurements != d_peer_measurements) {
        d_peer_measurements = report.measurements;
        direction_status& sending = d_end.status.sending;
        sending.snr_db = report.snr * link_report::snr_unit_db;
        d_rates.note_snr(now, sending.snr_db, round_trip_s);
        sending.mode = d_rates.best_mode(longest_word_bytes);
        sending.rate = packet_rate(sending.mode);
    }
}

// The air keeps the order, so a word before the latest that has not come never will.
void link_session::settle_words(const link_report& report, int64_t latest)
{
    for (; d_answered < latest; ++d_answered, d_sent.pop_front()) {
        const sent_word& word = d_sent.front();
        const auto age = static_cast<size_t>(latest - d_answered - 1);
        const bool is_told = age < report.taken.size();
        const bool has_arrived = is_told && report.taken[age];
        if (is_told && word.tells_margin)
            d_rates.note_word(has_arrived, word.margin_db);
        if (!has_arrived)
            for (const outgoing_stream::range& lost : word.ranges)
                d_end.outgoing.lose(lost);
    }
}

bool link_session::is_stalled(double now) const
{
    const double silent_ticks = (now - d_answer_time) / d_end.tick_s;
    if (!has_answer() || silent_ticks > idle_stall_ticks)
        return true;
    if (silent_ticks <= stall_ticks)
        return false;
    const auto data = std::find_if(d_sent.begin(), d_sent.end(),
                                   [](const sent_word& word) { return !word.ranges.empty(); });
    return data != d_sent.end() &&
           now - data->time >
               std::max(d_end.status.round_trip_s, d_end.lead_s) + stall_ticks / 2 * d_end.tick_s;
}

// Before a packet without data.
double link_session::pause_s(bool stalled, double now) const
{
    const double idle_s = idle_ticks * d_end.tick_s, probe_s = probe_ticks * d_end.tick_s;
    if (stalled)
        return now - d_answer_time < probing_ticks * d_end.tick_s ? probe_s : idle_s;
    // Only a later word can show that the last one is lost.
    return d_end.outgoing.awaits_answer() ? std::min(idle_s, d_end.status.round_trip_s + probe_s)
                                          : idle_s;
}

link_word link_session::first_word(bool stalled, double now) const
{
    link_report report;
    report.from = d_own;
    report.to = d_peer;
    report.wants_answer = stalled || d_end.outgoing.awaits_answer();
    report.is_stalled = stalled;
    report.is_full = d_end.incoming.is_full();
    report.has_heard = d_latest >= 0;
    report.latest = static_cast<uint16_t>(d_latest);
    report.taken = d_taken;
    report.held =
        static_cast<uint16_t>(std::min((now - d_latest_time) / link_report::held_unit_s, 65535.0));
    report.next_offset = d_end.incoming.next_offset();
    report.measurements = d_measurements;
    if (d_measurements != 0)
        report.snr = static_cast<int16_t>(
            std::lround(d_end.status.receiving.snr_db / link_report::snr_unit_db));
    return {static_cast<uint16_t>(next_serial()), 0, report, {}};
}

std::optional<link_packet> link_session::next_packet(double now)
{
    const bool stalled = is_stalled(now);
    const bool owes_call = !d_end.call.empty() && now - d_call_time >= call_interval_s;
    const bool may_send =
        !stalled && !owes_call && d_rates.knows_snr() && d_sent.size() < most_unanswered_words;
    const size_t bytes = may_send ? d_end.outgoing.ready_bytes(!d_peer_is_full) : 0;
    if (bytes == 0 && !owes_call && now < std::min(d_due_time, d_free_time + pause_s(stalled, now)))
        return {};

    link_word word = first_word(stalled, now);
    link_packet packet;
    if (bytes > 0) {
        packet = data_packet(std::move(word), bytes, now);
    } else {
        if (owes_call || !has_answer()) {
            word.report->call = d_end.call;
            d_call_time = now;
        }
        // An answer never asks for one, or the two ends would not stop.
        word.report->wants_answer = word.report->wants_answer && now < d_due_time;
        const bool is_lowest = stalled || d_peer_is_stalled || owes_call;
        packet = link_packet::of(word, is_lowest ? 0 : d_rates.safe_mode(word.size()));
        d_sent.push_back({now, 0, false, {}});
    }
    d_due_time = INFINITY;
    d_free_time = now + static_cast<double>(packet.header.chips()) / d_end.chip_rate;
    return packet;
}

// For so many bytes of pieces, or as many of them as a packet should hold.
packet_header link_session::plan(size_t bytes)
{
    bytes += link_word::report_header_bytes - link_word::plain_header_bytes;
    const double tick_symbols = d_end.tick_s * d_end.chip_rate;
    const bool is_steady = d_rates.is_steady();
    const double symbols =
        std::min((is_steady ? steady_packet_ticks : fading_packet_ticks) * tick_symbols,
                 double{most_packet_symbols});
    const double word_symbols_wanted = is_steady ? symbols : fading_word_ticks * tick_symbols;

    // The size of the words and the mode depend on each other, weakly enough for two rounds.
    packet_header header{packet_header::link, static_cast<uint8_t>(d_end.status.sending.mode)};
    for (int round = 0; round < 2; ++round) {
        const size_t longest =
            std::clamp(static_cast<size_t>(word_symbols_wanted * packet_rate(header.mode) / 8),
                       least_word_bytes, most_word_bytes(header.mode));
        const size_t fitting = std::clamp<size_t>(
            static_cast<size_t>(symbols) / word_symbols(header.mode, longest), 1, 64);
        const size_t words = std::min(divide_up(bytes, longest - word_overhead), fitting);
        const size_t even = round_up(divide_up(bytes, words) + word_overhead, word_bytes_step);
        header.words = static_cast<uint8_t>(words);
        header.word_bytes = static_cast<uint16_t>(std::clamp(even, least_word_bytes, longest));
        if (round == 0)
            header.mode = static_cast<uint8_t>(
                d_rates.best_mode(header.word_bytes, bytes < short_bytes ? short_spare_db : 0));
    }
    return header;
}

link_packet link_session::data_packet(link_word word, size_t bytes, double now)
{
    link_packet packet{plan(bytes), {}};
    const size_t word_bytes = packet.header.word_bytes;
    for (size_t i = 0; i < packet.header.words; ++i) {
        auto ranges = d_end.outgoing.fill(word, word_bytes, !d_peer_is_full);
        if (!word.pieces.empty() && word.pieces.front().is_repeated)
            ++d_end.status.sending.retransmissions;
        word.write(word_bytes, packet.bytes);
        d_sent.push_back({now, d_rates.margin_db(), d_rates.is_steady(), std::move(ranges)});
        word = {static_cast<uint16_t>(next_serial()), link_word::tag_of(d_own, d_peer), {}, {}};
    }
    return packet;
}

} // namespace gr::shaping
