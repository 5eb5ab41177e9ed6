// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/receiver.h"

#include "modem/chain_packets.h"

namespace gr::shaping {

receiver::receiver(const modem_settings& settings, int max_iterations, news_listener tell,
                   block_listener report)
    : d_settings(settings), d_tell(std::move(tell)), d_bursts(std::in_place, settings),
      d_streams(settings.format, max_iterations, std::move(report))
{
}

size_t receiver::push(const sample* samples, size_t count)
{
    if (std::exchange(d_has_ended, false))
        d_bursts.emplace(d_settings);
    count = std::min(count, step);
    d_bursts->push(samples, count);
    return count;
}

void receiver::finish()
{
    if (!d_has_ended && !std::exchange(d_is_ending, true))
        d_bursts->finish();
}

void receiver::work()
{
    if (const std::optional<burst_news> news = d_bursts->next()) {
        d_tell(*news);
        decode(*news);
    } else if (d_is_ending && !d_bursts->is_busy()) {
        d_streams.finish();
        d_is_ending = false;
        d_has_ended = true;
    }
}

void receiver::decode(const burst_news& news)
{
    if (news.starts_burst)
        d_streams.begin_chain(news.status.heard.format);
    d_streams.note_missed_bursts(news.missed_before);
    if (news.packet)
        open_packet(*news.packet, d_streams.between_chains());
    d_streams.push_all(news.symbols.view(), news.symbols.size());
    if (news.ends_burst)
        d_streams.end_burst();
}

} // namespace gr::shaping
