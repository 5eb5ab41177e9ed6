// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/burst_receiver.h"

#include "framing/chain_layout.h"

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

burst_receiver::burst_receiver(const modem_settings& settings, listener report)
    : d_settings(settings), d_headers(settings), d_report(std::move(report)),
      d_store(settings.samples_per_chip), d_search(d_store, waveform::preamble()),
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

bool burst_receiver::step(soft_symbols& out)
{
    // A burst's start is the middle of its preamble.
    const double kept_chips = d_burst ? preamble_chips / 2 - qam_synchroniser::first_chip : 1;
    d_store.forget_before((d_burst ? resume_time() : d_search_time) -
                          kept_chips * d_settings.samples_per_chip);
    if (!d_burst) {
        const bool worked = search();
        if (!worked && d_missed > 0 && std::isfinite(d_end_time)) {
            out.values = {0};
            out.missed_before = std::exchange(d_missed, 0);
        }
        return worked;
    }
    out.starts_burst = d_burst->delivered == 0;
    const bool worked = follow(out);
    if (d_burst)
        d_burst->delivered += out.values.size();
    if (!out.values.empty())
        out.missed_before = std::exchange(d_missed, 0);
    return worked;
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

bool burst_receiver::follow(soft_symbols& out)
{
    segment_reader& sync = d_burst->reader();
    const size_t read = d_burst->taken + sync.waiting();
    if (d_burst->taken == d_burst->segments) {
        if (d_burst->is_in_body())
            end_burst({}, out);
        else
            read_header(out);
    } else if (!sync.is_locked()) {
        end_burst("the signal was lost in mid-burst", out);
    } else if (sync.waiting() > segment_reader::lag || read == d_burst->segments) {
        take_segment(out.values);
        if (d_burst->qam && d_burst->taken == d_burst->segments)
            end_burst({}, out);
    } else if (sync.time() > d_end_time) {
        while (sync.waiting() > 0)
            take_segment(out.values);
        end_burst("the samples end in mid-burst", out);
    } else if (sync.can_read()) {
        sync.read_segment();
    } else {
        return false;
    }
    return true;
}

void burst_receiver::take_segment(std::vector<float>& llrs)
{
    burst& now = *d_burst;
    if (now.qam) {
        now.qam->take_segment(llrs);
        llrs.resize(std::min(llrs.size(), 2 * heard().symbols - now.delivered));
    } else if (const soft_segment chips = now.sync.take_segment(); now.detector) {
        now.detector->push(chips.data(), chips.size(), llrs);
    } else {
        for (size_t i = 0; i < chips.size(); ++i)
            now.header_bits[(now.taken * payload_chips + i) % now.header_bits.size()] +=
                (chips[i] * std::conj(now.header_chips.next())).real();
    }
    if (++now.taken % segments_per_report == 0)
        report(true);
}

void burst_receiver::read_header(soft_symbols& out)
{
    burst_header bytes{};
    for (size_t i = 0; i < d_burst->header_bits.size(); ++i)
        bytes[i / 8] = bytes[i / 8] << 1 | (d_burst->header_bits[i] < 0 ? 1 : 0);
    try {
        d_status.heard = d_headers.read(bytes);
    } catch (const std::invalid_argument& error) {
        end_burst(error.what(), out);
        return;
    }
    const chain_layout& layout = heard().format->layout();
    d_burst->segments += heard().segments;
    if (layout.is_qam()) {
        d_burst->qam.emplace(d_store, d_burst->sync.timing(), bytes, heard().segments,
                             layout.plain.frame()->part().peak());
        return;
    }
    d_burst->sync.expect(body_pilots(heard().version));
    d_burst->detector.emplace(heard().durations, heard().symbols, layout.matcher->p_one(),
                              chain_priors(layout, heard().version, heard().symbols));
}

double burst_receiver::resume_time()
{
    return std::max(d_burst->start,
                    d_burst->reader().time() - look_back_chips * d_settings.samples_per_chip);
}

void burst_receiver::end_burst(const std::string& problem, soft_symbols& out)
{
    if (d_burst->detector) {
        d_burst->detector->finish(out.values);
        out.values.resize(
            std::min(out.values.size() + most_zeros, heard().symbols - d_burst->delivered));
        out.ends_burst = true;
    } else if (d_burst->qam) {
        out.values.resize(
            std::min(out.values.size() + most_zeros, 2 * heard().symbols - d_burst->delivered),
            NAN);
        out.ends_burst = true;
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
    d_report(d_status);
}

} // namespace gr::shaping
