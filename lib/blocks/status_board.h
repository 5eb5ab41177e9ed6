// SPDX-License-Identifier: GPL-3.0-or-later
// The status of a block that finds bursts: on its port, in its log, and for other threads.
#pragma once

#include <gnuradio/shaping/duration_demodulator_cf.h>

#include "modem/link_adviser.h"

#include <mutex>

namespace gr::shaping {

inline bool has_chain_packet(const burst_news& news)
{
    return news.packet && news.packet->header.kind == packet_header::chain;
}

class status_board : public duration_demodulator_cf
{
public:
    pmt::pmt_t status() const override;
    double needed_snr_db() const override;

protected:
    status_board(const modem_settings& settings, double sample_rate);

    void show(const burst_news& news);
    void clear_status();

    // Once all input has been searched: says what to check if it held no burst.
    void note_end_of_samples();

    // Why the blocks of the latest burst may have failed, and what to change.
    std::string cause_on_the_air() const;

private:
    void follow_link(const burst_news& news);
    pmt::pmt_t to_dict(const receiver_status& status, const std::string& advice) const;

    const pmt::pmt_t d_status_port = pmt::intern("status");
    double d_samples_per_chip;
    double d_chip_rate;
    std::string d_last_problem;
    link_adviser d_adviser;
    mutable std::mutex d_status_mutex;
    receiver_status d_status;
    std::string d_advice;
    std::optional<packet_header> d_packet; // if its link is shown, and not that of a burst
};

} // namespace gr::shaping
