// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/duration/burst_receiver.h"

#include <algorithm>

namespace gr::shaping {
namespace {

using namespace waveform;

// A lost lock takes up to 30 segments to show. If samples were dropped, the next burst may have
// begun by then.
constexpr double look_back_chips = 48 * segment_chips;
constexpr size_t segments_per_report = 512;

} // namespace

burst_receiver::burst_receiver(const modem_settings& settings, listener report)
    : d_settings(settings), d_own_header(burst_header::of(settings)), d_report(std::move(report)),
      d_store(settings.samples_per_chip), d_search(d_store),
      d_search_time(d_store.earliest() + settings.samples_per_chip)
{
}

void burst_receiver::finish()
{
    d_end_time = d_store.latest();
    const std::vector<sample> silence(static_cast<size_t>(2 * d_search.look_ahead()));
    push(silence.data(), silence.size());
}

bool burst_receiver::step(std::vector<float>& llrs)
{
    if (!d_burst && d_owed > 0) {
        const size_t zeros = std::min<size_t>(d_owed, 1 << 16);
        llrs.resize(llrs.size() + zeros);
        d_owed -= zeros;
        return true;
    }
    d_store.forget_before((d_burst ? resume_time() : d_search_time) - d_settings.samples_per_chip);
    const size_t before = llrs.size();
    const bool worked = d_burst ? follow(llrs) : search();
    d_owed -= llrs.size() - before;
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

bool burst_receiver::follow(std::vector<float>& llrs)
{
    synchroniser& sync = d_burst->sync;
    const size_t read = d_burst->taken + sync.waiting();
    if (d_burst->taken == d_burst->segments) {
        if (d_burst->detector)
            end_burst({}, llrs);
        else
            read_header();
    } else if (!sync.is_locked()) {
        end_burst("the signal was lost in mid-burst", llrs);
    } else if (sync.waiting() > synchroniser::lag || read == d_burst->segments) {
        take_segment(llrs);
    } else if (sync.time() > d_end_time) {
        while (sync.waiting() > 0)
            take_segment(llrs);
        end_burst("the samples end in mid-burst", llrs);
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
    const soft_segment chips = now.sync.take_segment();
    if (now.detector)
        now.detector->push(chips.data(), chips.size(), llrs);
    for (size_t i = 0; !now.detector && i < chips.size(); ++i)
        now.header_bits[(now.taken * payload_chips + i) % now.header_bits.size()] +=
            (chips[i] * std::conj(now.header_chips.next())).real();
    if (++now.taken % segments_per_report == 0)
        report(true);
}

void burst_receiver::read_header()
{
    std::array<uint8_t, burst_header::size> bytes{};
    for (size_t i = 0; i < d_burst->header_bits.size(); ++i)
        bytes[i / 8] = bytes[i / 8] << 1 | (d_burst->header_bits[i] < 0 ? 1 : 0);
    const auto header = burst_header::parse(bytes.data());
    const std::string problem = header ? header->problem_for(d_own_header, *d_settings.format)
                                       : "a burst's header is damaged";
    if (!problem.empty()) {
        std::vector<float> none;
        end_burst(problem, none);
        return;
    }
    d_burst->segments += body_segments(header->durations, header->symbols, header->ones);
    d_burst->detector.emplace(d_settings, header->symbols);
    d_owed = header->symbols;
}

double burst_receiver::resume_time() const
{
    return std::max(d_burst->start,
                    d_burst->sync.time() - look_back_chips * d_settings.samples_per_chip);
}

void burst_receiver::end_burst(const std::string& problem, std::vector<float>& llrs)
{
    if (d_burst->detector)
        d_burst->detector->finish(llrs);
    else
        ++d_status.rejected;
    report(false, problem);
    d_search_time = std::max(resume_time(), d_store.earliest() + d_settings.samples_per_chip);
    d_burst.reset();
}

void burst_receiver::report(bool locked, const std::string& problem)
{
    d_status.locked = locked;
    d_status.problem = problem;
    if (locked || problem.empty())
        d_status.quality = d_burst->sync.quality();
    d_report(d_status);
}

} // namespace gr::shaping
