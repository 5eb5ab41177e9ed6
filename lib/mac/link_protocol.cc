// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/link_protocol.h"

#include "common/require.h"

#include <algorithm>
#include <random>
#include <utility>

namespace gr::shaping {
namespace {

// A peer that is silent for so long may have restarted, so a caller may take its place.
constexpr double quiet_ticks = 1000, most_quiet_s = 6;
constexpr size_t most_identities = 16;
constexpr double least_chip_rate = 5000;
constexpr double goodput_s = 1, goodput_step_s = 0.05;

// Of a mode's rate, what is left behind pilots, preambles and headers.
constexpr double payload_share = 0.88;

static_assert(station::most_frame_bytes == link_stream::most_frame_bytes);

double checked_chip_rate(const station_settings& settings)
{
    require(settings.samples_per_chip >= 2 && settings.samples_per_chip <= 1000,
            "samples_per_chip is ", settings.samples_per_chip, "; use 2 to 1000");
    const double chip_rate = settings.sample_rate / settings.samples_per_chip;
    require(std::isfinite(chip_rate) && chip_rate >= least_chip_rate, "sample_rate is ",
            settings.sample_rate, "; a link needs at least ",
            least_chip_rate * settings.samples_per_chip, " at ", settings.samples_per_chip,
            " samples per chip");
    require(settings.queue_s >= 0, "queue_s is ", settings.queue_s, "; use 0 or more");
    require(is_valid_call(settings.call), "call must be at most ", link_report::most_call_bytes,
            " printable ASCII characters");
    const rate_control checks_modes(settings.modes, 1);
    return chip_rate;
}

uint64_t entropy()
{
    std::random_device device;
    return uint64_t{device()} << 32 | device();
}

} // namespace

link_protocol::link_protocol(const station_settings& settings)
    : d_sample_rate(settings.sample_rate), d_queue_s(settings.queue_s),
      d_random(settings.seed != 0 ? settings.seed : entropy()),
      d_end(checked_chip_rate(settings), settings.call, settings.modes), d_totals{{0, 0, 0}}
{
    draw_identity();
}

void link_protocol::draw_identity()
{
    d_identities.push_back(static_cast<uint32_t>(1 + d_random() % UINT32_MAX));
    if (d_identities.size() > most_identities)
        d_identities.pop_front();
}

void link_protocol::set_lead(uint64_t samples)
{
    d_end.lead_s = static_cast<double>(samples) / d_sample_rate;
}

void link_protocol::advance_to(uint64_t samples)
{
    d_now = static_cast<double>(samples) / d_sample_rate;
    if (has_given_up()) {
        end_session();
        d_end.outgoing.drop_all();
    }
    if (d_now >= d_totals.back().time + goodput_step_s)
        d_totals.push_back({d_now, d_end.status.sending.bytes, d_end.status.receiving.bytes});
    while (d_totals.size() > 1 && d_totals[1].time <= d_now - goodput_s)
        d_totals.pop_front();
}

void link_protocol::end_session()
{
    if (!d_session)
        return;
    d_session.reset();
    d_end.outgoing.restart();
    d_end.incoming.restart();
    link_status& status = d_end.status;
    for (direction_status* direction : {&status.sending, &status.receiving}) {
        direction->snr_db = NAN;
        direction->mode = 0;
        direction->rate = 0;
    }
    status.round_trip_s = NAN;
    status.peer_call.clear();
}

bool link_protocol::is_quiet() const
{
    return d_now - d_session->heard_time() >= std::min(quiet_ticks * d_end.tick_s, most_quiet_s);
}

// Only its call tells a peer that has restarted from a third station.
bool link_protocol::may_follow(const link_report& report) const
{
    return !d_session ||
           (is_quiet() && (report.call == d_end.status.peer_call || !d_session->has_answer()));
}

void link_protocol::meet(const link_report& report)
{
    if (std::count(d_identities.begin(), d_identities.end(), report.from) > 0 ||
        (d_session && report.from == d_session->peer()) || !may_follow(report))
        return;
    if (report.to == d_identities.back()) {
        end_session();
        d_session.emplace(d_end, report.to, report.from, d_now);
        d_end.status.peer_call = report.call;
        d_caller = 0;
        draw_identity();
    } else if (report.is_calling) {
        d_caller = report.from;
    }
}

void link_protocol::hear(const received_packet& packet)
{
    if (packet.header.kind != packet_header::link)
        return;
    const size_t size = packet.header.word_bytes;
    bool is_peers = false, is_foreign = false;
    for (size_t i = 0; i < packet.is_good.size(); ++i) {
        if (!packet.is_good[i])
            continue;
        const auto word = link_word::parse(&packet.bytes[i * size], size);
        if (word && word->report)
            meet(*word->report);
        const uint32_t from = word && word->report ? word->report->from : 0;
        if (word && d_session && (from == 0 || from == d_session->peer()) &&
            word->tag == link_word::tag_of(d_session->peer(), d_session->own())) {
            d_session->hear(*word, d_now);
            is_peers = true;
        } else if (from == 0 || (from != d_caller && !(d_session && from == d_session->peer()))) {
            is_foreign = true;
        }
    }
    d_end.status.foreign_packets += is_foreign ? 1 : 0;
    if (!d_session)
        return;
    // A packet of which every word has failed is most likely the peer's, in too high a mode.
    if (is_peers || std::count(packet.is_good.begin(), packet.is_good.end(), true) == 0)
        d_session->measure(packet, d_now);
    d_answer_time = d_session->answer_time();
}

link_packet link_protocol::call()
{
    link_report report;
    report.from = d_identities.back();
    report.to = d_called = std::exchange(d_caller, 0);
    report.is_calling = true;
    report.call = d_end.call;
    // At random, so that two callers on one frequency do not keep colliding.
    const double ticks =
        link_session::idle_ticks * (0.5 + static_cast<double>(d_random() % 64) / 64);
    d_call_time = d_now + ticks * d_end.tick_s;
    return link_packet::of({0, 0, report, {}}, 0);
}

std::optional<link_packet> link_protocol::next_packet()
{
    if (d_session && !is_quiet())
        d_caller = 0;
    const bool is_due = d_now >= d_call_time;
    if (d_caller != 0 ? is_due || d_caller != d_called : is_due && !d_session)
        return call();
    return d_session ? d_session->next_packet(d_now) : std::nullopt;
}

bool link_protocol::offer(const uint8_t* frame, size_t size)
{
    if (size == 0 || size > link_stream::most_frame_bytes || has_given_up()) {
        ++d_end.status.sending.dropped;
        return true;
    }
    double limit = most_queued_bytes;
    if (d_queue_s > 0)
        limit = std::min(limit, d_queue_s * d_end.chip_rate * payload_share *
                                    packet_rate(d_end.status.sending.mode) / 8);
    const size_t queued = d_end.outgoing.unsent_bytes();
    if (queued > 0 && static_cast<double>(queued + link_stream::length_bytes + size) > limit)
        return false;
    d_end.outgoing.add(frame, size);
    return true;
}

link_status link_protocol::status() const
{
    link_status status = d_end.status;
    status.connected = d_session && d_session->has_answer() &&
                       d_now - d_answer_time < std::min(2 * quiet_ticks * d_end.tick_s, patience_s);
    status.queued_bytes = d_end.outgoing.unsent_bytes();
    const totals& before = d_totals.front();
    const double seconds = std::max(d_now - before.time, goodput_s);
    status.sending.goodput_bps =
        8 * static_cast<double>(status.sending.bytes - before.sent) / seconds;
    status.receiving.goodput_bps =
        8 * static_cast<double>(status.receiving.bytes - before.received) / seconds;
    return status;
}

} // namespace gr::shaping
