// SPDX-License-Identifier: GPL-3.0-or-later
// The two ends of a radio link, as hierarchical blocks.
#include <gnuradio/shaping/receiver_cb.h>
#include <gnuradio/shaping/transmitter_bc.h>

#include <gnuradio/io_signature.h>
#include <gnuradio/shaping/bootstrap_framer_bb.h>
#include <gnuradio/shaping/duration_modulator_bc.h>
#include <gnuradio/shaping/qam_framer_bc.h>
#include <gnuradio/shaping/qam_modulator_cc.h>

#include "blocks/framer_block.h"
#include "common/require.h"
#include "modem/air_link.h"
#include "modem/burst/burst_header.h"

namespace gr::shaping {
namespace {

io_signature::sptr byte_port(bool pdus_only)
{
    return pdus_only ? io_signature::make(0, 0, 0) : io_signature::make(1, 1, 1);
}

io_signature::sptr sample_port() { return io_signature::make(1, 1, sizeof(gr_complex)); }

template <class Framer>
class transmitter_impl : public transmitter_bc
{
public:
    transmitter_impl(modem_settings settings, const std::shared_ptr<Framer>& framer,
                     const block_sptr& modulator, bool pdus_only)
        : hier_block2("transmitter_bc", byte_port(pdus_only), sample_port()),
          d_settings(std::move(settings)), d_framer(framer)
    {
        if (!pdus_only)
            connect(self(), 0, framer, 0);
        connect(framer, 0, modulator, 0);
        connect(modulator, 0, self(), 0);
        message_port_register_hier_in(pmt::intern("pdus"));
        msg_connect(self(), "pdus", framer, "pdus");
    }

    void cut_stream() override { d_framer->cut_stream(); }

    void set_format(const chain_format::sptr& format) override
    {
        const chain_format& first = *d_settings.format;
        const modem_settings next(format, d_settings.durations, d_settings.samples_per_chip);
        require(format->is_qam() == first.is_qam(), "the Transmitter was made for ",
                first.is_qam() ? "a qam_format" : "a binary format",
                ", and cannot change between QAM and durations; make another Transmitter");
        if (first.version() == 1 && format == d_settings.format)
            return;
        require(first.version() > 1 && format->version() > 1,
                "a burst of link version 1 does not tell its format, so that cannot change; use "
                "version 2");
        const auto link = with_short_bursts(next);
        check_burst_length({link, next.durations, next.samples_per_chip});
        dynamic_cast<framer_block&>(*d_framer).change_format(link);
    }

private:
    modem_settings d_settings; // as it was made
    std::shared_ptr<Framer> d_framer;
};

class receiver_impl : public receiver_cb
{
public:
    receiver_impl(duration_demodulator_cf::sptr demodulator, bootstrap_deframer_fb::sptr deframer,
                  bool pdus_only)
        : hier_block2("receiver_cb", sample_port(), byte_port(pdus_only)),
          d_demodulator(std::move(demodulator)), d_deframer(std::move(deframer))
    {
        connect(self(), 0, d_demodulator, 0);
        connect(d_demodulator, 0, d_deframer, 0);
        if (!pdus_only)
            connect(d_deframer, 0, self(), 0);
        pass_on(d_demodulator, "status");
        pass_on(d_deframer, "stats");
        pass_on(d_deframer, "pdus");
    }

    duration_demodulator_cf::sptr demodulator() const override { return d_demodulator; }
    bootstrap_deframer_fb::sptr deframer() const override { return d_deframer; }

private:
    void pass_on(const basic_block_sptr& block, const std::string& port)
    {
        message_port_register_hier_out(pmt::intern(port));
        msg_connect(block, port, self(), port);
    }

    duration_demodulator_cf::sptr d_demodulator;
    bootstrap_deframer_fb::sptr d_deframer;
};

} // namespace

transmitter_bc::sptr transmitter_bc::make(const chain_format::sptr& format,
                                          const std::array<int, 2>& durations,
                                          double samples_per_chip, bool pdus_only,
                                          double flush_timeout_s, double max_delay_s, double repair)
{
    const modem_settings settings(format, durations, samples_per_chip);
    const auto link = with_short_bursts(settings);
    if (const auto qam = std::dynamic_pointer_cast<qam_format>(link))
        return gnuradio::make_block_sptr<transmitter_impl<qam_framer_bc>>(
            settings, qam_framer_bc::make(qam, flush_timeout_s, max_delay_s, repair),
            qam_modulator_cc::make(qam, samples_per_chip), pdus_only);
    return gnuradio::make_block_sptr<transmitter_impl<bootstrap_framer_bb>>(
        settings, bootstrap_framer_bb::make(link, flush_timeout_s, max_delay_s, repair),
        duration_modulator_bc::make(link, durations, samples_per_chip), pdus_only);
}

receiver_cb::sptr receiver_cb::make(const chain_format::sptr& format,
                                    const std::array<int, 2>& durations, double samples_per_chip,
                                    bool pdus_only, double sample_rate, bool zero_fill)
{
    return gnuradio::make_block_sptr<receiver_impl>(
        duration_demodulator_cf::make(format, durations, samples_per_chip, sample_rate),
        bootstrap_deframer_fb::make(format ? format : chain_format::make(), zero_fill), pdus_only);
}

} // namespace gr::shaping
