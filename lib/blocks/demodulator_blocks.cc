// SPDX-License-Identifier: GPL-3.0-or-later
// Bursts to what a deframer takes: floats for every kind of burst, or complex symbols for QAM.
#include <gnuradio/shaping/qam_demodulator_cc.h>

#include "blocks/buffered_block.h"
#include "blocks/hier_ports.h"
#include "blocks/status_board.h"
#include "modem/chain_packets.h"

namespace gr::shaping {
namespace {

class demodulator_block : public status_board, public buffered_block
{
protected:
    demodulator_block(const modem_settings& settings, double sample_rate)
        : status_board(settings, sample_rate), buffered_block(4 * step, step), d_settings(settings)
    {
        resume_after_pauses();
        reset();
    }

    // Returns how many items the symbols make. If tags need an item, it adds one where there is
    // none.
    virtual size_t prepare(observation_buffer& symbols, bool needs_item) = 0;
    virtual void put_out_symbols(const observation_buffer& symbols, size_t items) = 0;

private:
    static constexpr size_t step = 1 << 14; // samples at a time: stays in the cache

    void restart() override
    {
        if (d_ended && !d_busy)
            reset();
    }

    bool wants(size_t /*port*/) const override { return !d_busy; }
    bool has_backlog() const override { return d_busy; }

    size_t take(size_t /*port*/, const void* items, size_t count) override
    {
        if (d_ended) // a new input
            reset();
        count = std::min(count, step);
        d_receiver->push(static_cast<const sample*>(items), count);
        d_busy = true;
        d_has_samples = true;
        return count;
    }

    void finish() override
    {
        d_receiver->finish();
        d_busy = true;
        d_ended = true;
    }

    void reset()
    {
        d_receiver.emplace(d_settings);
        d_ended = false;
        clear_status();
    }

    void advance() override
    {
        std::optional<burst_news> news = d_receiver->next();
        d_busy = news.has_value();
        if (!news) {
            if (d_ended && std::exchange(d_has_samples, false))
                note_end_of_samples();
            return;
        }
        show(*news);
        observation_buffer& symbols = news->symbols;
        const bool has_packet = has_chain_packet(*news);
        const size_t items = prepare(symbols, news->missed_before > 0 || has_packet);
        if (items == 0)
            return;
        const std::vector<uint8_t>& link = news->status.heard.description;
        if (news->starts_burst)
            tag_next(pmt::intern("burst_start"), pmt::init_u8vector(link.size(), link));
        if (news->missed_before > 0)
            tag_next(pmt::intern("bursts_missed"),
                     pmt::from_long(static_cast<long>(news->missed_before)));
        if (has_packet) {
            const std::vector<uint8_t> packet = flattened(*news->packet);
            tag_next(pmt::intern("packet"), pmt::init_u8vector(packet.size(), packet));
        }
        if (!symbols.variances.empty())
            tag_next(pmt::intern("noise_variances"),
                     pmt::init_f32vector(symbols.variances.size(), symbols.variances));
        if (news->ends_burst)
            tag_next(pmt::intern("burst_end"), pmt::PMT_T, items - 1);
        put_out_symbols(symbols, items);
    }

    modem_settings d_settings;
    std::optional<burst_receiver> d_receiver;
    bool d_busy = false;
    bool d_ended = false;
    bool d_has_samples = false;
};

class float_demodulator : public demodulator_block
{
public:
    float_demodulator(const modem_settings& settings, double sample_rate)
        : gr::block("duration_demodulator_cf", sample_port(),
                    io_signature::make(1, 1, sizeof(float))),
          demodulator_block(settings, sample_rate)
    {
    }

private:
    size_t prepare(observation_buffer& symbols, bool needs_item) override
    {
        if (needs_item && symbols.size() == 0)
            symbols.llrs = {0};
        return symbols.llrs.size() + 2 * symbols.values.size();
    }

    void put_out_symbols(const observation_buffer& symbols, size_t items) override
    {
        put_out(symbols.view().plain_bits(), items);
    }
};

class qam_demodulator : public qam_demodulator_cc, public demodulator_block
{
public:
    qam_demodulator(const modem_settings& settings, double sample_rate)
        : gr::block("qam_demodulator_cc", sample_port(), sample_port()),
          demodulator_block(settings, sample_rate)
    {
    }

    pmt::pmt_t status() const override { return status_board::status(); }

private:
    size_t prepare(observation_buffer& symbols, bool needs_item) override
    {
        if (!symbols.llrs.empty()) {
            if (!std::exchange(d_has_warned, true))
                d_logger->error("bursts of durations arrive, and are dropped: they need the "
                                "Duration Demodulator or the Receiver");
            return 0;
        }
        if (needs_item && symbols.values.empty())
            symbols.values = {0};
        return symbols.values.size();
    }

    void put_out_symbols(const observation_buffer& symbols, size_t items) override
    {
        put_out(symbols.values.data(), items);
    }

    bool d_has_warned = false;
};

} // namespace

duration_demodulator_cf::sptr duration_demodulator_cf::make(const chain_format::sptr& format,
                                                            const std::array<int, 2>& durations,
                                                            double samples_per_chip,
                                                            double sample_rate)
{
    return gnuradio::make_block_sptr<float_demodulator>(
        modem_settings(format ? format : chain_format::make(), durations, samples_per_chip),
        sample_rate);
}

qam_demodulator_cc::sptr qam_demodulator_cc::make(const qam_format::sptr& format,
                                                  double samples_per_chip, double sample_rate)
{
    return gnuradio::make_block_sptr<qam_demodulator>(
        modem_settings(format ? format : chain_format::make(), {1, 5}, samples_per_chip),
        sample_rate);
}

} // namespace gr::shaping
