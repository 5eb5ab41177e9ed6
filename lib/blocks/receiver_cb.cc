// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/receiver_cb.h>

#include "blocks/deframer_block.h"
#include "blocks/hier_ports.h"
#include "blocks/status_board.h"
#include "modem/receiver.h"

namespace gr::shaping {
namespace {

// It answers for a demodulator and for a deframer, which the Receiver hands out.
class receiver_block : public status_board, public bootstrap_deframer_fb, public deframer_block
{
public:
    receiver_block(const modem_settings& settings, double sample_rate, bool zero_fill)
        : gr::block("receiver", sample_port(), io_signature::make(0, 1, 1)),
          status_board(settings, sample_rate),
          deframer_block(4 * receiver::step, settings.format->code()->k() / 8, zero_fill),
          d_receiver(
              settings, bp_decoder::default_iterations,
              [this](const burst_news& news) { show(news); },
              [this](const block_report& report) { handle(report); })
    {
    }

private:
    bool wants(size_t port) const override
    {
        return deframer_block::wants(port) && d_receiver.has_room();
    }
    bool has_backlog() const override
    {
        return deframer_block::has_backlog() || d_receiver.is_busy();
    }
    void finish() override
    {
        d_receiver.finish();
        d_is_ending = std::exchange(d_has_samples, false);
        conclude_if_idle();
    }

    void conclude_if_idle()
    {
        if (d_receiver.is_busy() || !std::exchange(d_is_ending, false))
            return;
        note_end_of_samples();
        d_losses.finish();
    }

    std::string cause_of_failure(const block_report& /*report*/) override
    {
        return cause_on_the_air();
    }

    void restart() override
    {
        if (d_receiver.has_ended())
            clear_status();
    }

    size_t take(size_t /*port*/, const void* items, size_t count) override
    {
        restart();
        d_has_samples = true;
        return d_receiver.push(static_cast<const sample*>(items), count);
    }

    // The input that was taken is given back at once, so that its source can go on meanwhile.
    void advance() override
    {
        if (deframer_block::has_backlog()) {
            deframer_block::advance();
            return;
        }
        d_receiver.work();
        conclude_if_idle();
        yield();
    }

    receiver d_receiver;
    bool d_has_samples = false;
    bool d_is_ending = false;
};

class receiver_impl : public receiver_cb
{
public:
    receiver_impl(std::shared_ptr<receiver_block> block, bool pdus_only)
        : hier_block2("receiver_cb", sample_port(), byte_port(pdus_only)), d_block(std::move(block))
    {
        connect(self(), 0, d_block, 0);
        if (!pdus_only)
            connect(d_block, 0, self(), 0);
        for (const char* port : {"status", "stats", "pdus"}) {
            message_port_register_hier_out(pmt::intern(port));
            msg_connect(d_block, port, unowned(*this), port);
        }
    }

    duration_demodulator_cf::sptr demodulator() const override { return d_block; }
    bootstrap_deframer_fb::sptr deframer() const override { return d_block; }

private:
    std::shared_ptr<receiver_block> d_block;
};

} // namespace

receiver_cb::sptr receiver_cb::make(const chain_format::sptr& format,
                                    const std::array<int, 2>& durations, double samples_per_chip,
                                    bool pdus_only, double sample_rate, bool zero_fill)
{
    const modem_settings settings(format ? format : chain_format::make(), durations,
                                  samples_per_chip);
    return gnuradio::make_block_sptr<receiver_impl>(
        gnuradio::make_block_sptr<receiver_block>(settings, sample_rate, zero_fill), pdus_only);
}

} // namespace gr::shaping
