// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/transmitter_bc.h>

#include "blocks/burst_output.h"
#include "blocks/framer_block.h"
#include "blocks/hier_ports.h"
#include "modem/air_link.h"
#include "modem/sender.h"

namespace gr::shaping {
namespace {

class sender_block : public burst_output<framer_block>
{
public:
    sender_block(const std::shared_ptr<sender>& whole, double flush_timeout_s, double max_delay_s)
        : gr::block("transmitter", io_signature::make(0, 1, 1), sample_port()),
          burst_output(whole, step, flush_timeout_s, max_delay_s), d_sender(*whole)
    {
    }

    transmitter_bc::counts sent() const { return {d_blocks_sent, d_packets_sent, d_samples_sent}; }

private:
    size_t begin_chain() override
    {
        const auto [blocks, is_packet] = d_sender.begin_burst();
        d_blocks_sent += blocks;
        d_packets_sent += is_packet ? 1 : 0;
        tag_start_of(d_sender.burst());
        return d_sender.burst().samples_left();
    }

    bool has_piece() const override { return d_sender.burst().samples_left() > 0; }

    void put_out_piece() override
    {
        d_samples_sent += std::min<uint64_t>(d_sender.burst().samples_left(), step);
        put_out_some_of(d_sender.burst());
    }

    sender& d_sender;
    std::atomic<uint64_t> d_packets_sent{0};
    std::atomic<uint64_t> d_samples_sent{0};
};

modem_settings for_the_air(modem_settings settings)
{
    settings.format = with_short_bursts(settings);
    check_burst_length(settings);
    return settings;
}

class transmitter_impl : public transmitter_bc
{
public:
    transmitter_impl(modem_settings settings, std::shared_ptr<sender_block> block, bool pdus_only)
        : hier_block2("transmitter_bc", byte_port(pdus_only), sample_port()),
          d_settings(std::move(settings)), d_block(std::move(block))
    {
        if (!pdus_only)
            connect(self(), 0, d_block, 0);
        connect(d_block, 0, self(), 0);
        message_port_register_hier_in(pmt::intern("pdus"));
        msg_connect(unowned(*this), "pdus", d_block, "pdus");
    }

    void cut_stream() override { d_block->cut_at_end(); }
    counts sent() const override { return d_block->sent(); }

    void set_format(const chain_format::sptr& format) override
    {
        const chain_format& first = *d_settings.format;
        const modem_settings next(format, d_settings.durations, d_settings.samples_per_chip);
        const bool sends_qam = d_settings.qam() != nullptr;
        require((next.qam() != nullptr) == sends_qam, "the Transmitter was made for ",
                sends_qam ? "a qam_format" : "a binary format",
                ", and cannot change between QAM and durations; make another Transmitter");
        if (first.version() == 1 && format == d_settings.format)
            return;
        require(first.version() > 1 && format->version() > 1,
                "a burst of link version 1 does not tell its format, so that cannot change; use "
                "version 2");
        d_block->change_format(for_the_air(next).format);
    }

private:
    modem_settings d_settings; // as it was made
    std::shared_ptr<sender_block> d_block;
};

} // namespace

transmitter_bc::sptr transmitter_bc::make(const chain_format::sptr& format,
                                          const std::array<int, 2>& durations,
                                          double samples_per_chip, bool pdus_only,
                                          double flush_timeout_s, double max_delay_s, double repair,
                                          bool packets)
{
    const modem_settings settings(format, durations, samples_per_chip);
    const auto whole = std::make_shared<sender>(for_the_air(settings), repair, packets);
    return gnuradio::make_block_sptr<transmitter_impl>(
        settings, gnuradio::make_block_sptr<sender_block>(whole, flush_timeout_s, max_delay_s),
        pdus_only);
}

transmitter_bc::sptr transmitter_bc::make_fitted(const chain_format::sptr& format,
                                                 double samples_per_chip, double flush_timeout_s,
                                                 double max_delay_s, double repair)
{
    const modem_settings settings(format, {1, 5}, samples_per_chip);
    check_burst_length(settings);
    const auto whole = std::make_shared<sender>(settings, repair, true);
    return gnuradio::make_block_sptr<transmitter_impl>(
        settings, gnuradio::make_block_sptr<sender_block>(whole, flush_timeout_s, max_delay_s),
        false);
}

} // namespace gr::shaping
