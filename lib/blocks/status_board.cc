// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/status_board.h"

#include "blocks/link_dict.h"
#include "blocks/messages.h"
#include "blocks/symbol_budget.h"
#include "common/decibels.h"
#include "common/require.h"
#include "link/packet_choice.h"
#include "modem/air_link.h"
#include "modem/chain_packets.h"

namespace gr::shaping {
namespace {

pmt::pmt_t problem_symbol(const std::string& problem)
{
    static auto& problems = *new symbol_budget; // flowgraphs may run on during exit()
    return problems.intern(problem);
}

} // namespace

status_board::status_board(const modem_settings& settings, double sample_rate)
    : d_samples_per_chip(settings.samples_per_chip),
      d_chip_rate(sample_rate / settings.samples_per_chip)
{
    require(sample_rate > 0 && std::isfinite(sample_rate), "sample_rate is ", sample_rate,
            "; it must be positive");
    message_port_register_out(d_status_port);
}

pmt::pmt_t status_board::status() const
{
    const std::lock_guard lock(d_status_mutex);
    return to_dict(d_status, d_advice);
}

double status_board::needed_snr_db() const
{
    std::unique_lock lock(d_status_mutex);
    if (d_packet)
        return packet_word_snr_db(d_packet->mode, d_packet->word_bytes);
    const burst_contents heard = d_status.heard;
    lock.unlock();
    // A header of QAM has no durations.
    const bool has_durations = heard.durations[0] != heard.durations[1];
    return heard.format ? shaping::needed_snr_db(
                              {heard.format, has_durations ? heard.durations : std::array{1, 5}, 4})
                        : NAN;
}

// A file that ends in a packet is still known by the link of its bursts.
void status_board::follow_link(const burst_news& news)
{
    if (news.starts_burst)
        d_packet.reset();
    if (!has_chain_packet(news))
        return;
    const std::optional<chain_header> chain = chain_header_in(*news.packet);
    const bool goes_on = chain && chain->offset > 0 && !chain->has(chain_header::pdu);
    if (d_packet || !goes_on || !std::dynamic_pointer_cast<qam_format>(news.status.heard.format))
        d_packet = news.packet->header;
}

void status_board::show(const burst_news& news)
{
    const receiver_status& status = news.status;
    d_adviser.note(status);
    if (has_chain_packet(news))
        d_adviser.note(*news.packet);
    const std::string advice = news.tells_status ? d_adviser.flags() : "";
    {
        const std::lock_guard lock(d_status_mutex);
        d_status = status;
        follow_link(news);
        if (news.tells_status)
            d_advice = advice;
    }
    if (!news.tells_status)
        return;
    // A sender with other settings would repeat its message with every burst.
    if (!status.locked && std::exchange(d_last_problem, status.problem) != status.problem &&
        !status.problem.empty())
        d_logger->warn("{}", status.problem);
    message_port_pub(d_status_port, to_dict(status, advice));
}

void status_board::note_end_of_samples()
{
    if (d_status.bursts == 0)
        d_logger->warn("no burst was found; check that the sender has {} samples per chip too, "
                       "and that its signal is above the noise",
                       d_samples_per_chip);
}

std::string status_board::cause_on_the_air() const
{
    const std::lock_guard lock(d_status_mutex);
    return join_text("at an SNR of ", std::round(10 * power_db(d_status.quality.snr)) / 10,
                     " dB, the signal was too weak for its format, or was disturbed. Raise the "
                     "sender's gain, or send with a lower rate");
}

void status_board::clear_status()
{
    d_last_problem.clear();
    d_adviser = {};
    const std::lock_guard lock(d_status_mutex);
    d_status = {};
    d_advice.clear();
    d_packet.reset();
}

pmt::pmt_t status_board::to_dict(const receiver_status& status, const std::string& advice) const
{
    const signal_quality& quality = status.quality;
    return make_dict(
        {{"lock", pmt::from_bool(status.locked)},
         {"snr_db", pmt::from_double(status.bursts > 0 ? power_db(quality.snr) : NAN)},
         {"frequency_offset_hz", pmt::from_double(quality.frequency_offset * d_chip_rate)},
         {"clock_offset_ppm", pmt::from_double(1e6 * quality.clock_offset)},
         {"inverted", pmt::from_bool(quality.inverted)},
         {"bursts", pmt::from_uint64(status.bursts)},
         {"bursts_rejected", pmt::from_uint64(status.rejected)},
         {"link",
          d_packet ? link_dict(*d_packet)
                   : link_dict(status.heard.format, status.heard.version, status.heard.durations)},
         {"advice", pmt::intern(advice)}, // of which there are under a thousand
         {"problem", problem_symbol(status.problem)}});
}

} // namespace gr::shaping
