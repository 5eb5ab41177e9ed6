// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/buffered_block.h"
#include "blocks/status_board.h"
#include "modem/chain_packets.h"

namespace gr::shaping {
namespace {

class demodulator_impl : public status_board, public buffered_block
{
public:
    demodulator_impl(const modem_settings& settings, double sample_rate)
        : gr::block("duration_demodulator_cf", io_signature::make(1, 1, sizeof(sample)),
                    io_signature::make(1, 1, sizeof(float))),
          status_board(settings, sample_rate), buffered_block(4 * step, step), d_settings(settings)
    {
        resume_after_pauses();
        reset();
    }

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
        if (!news)
            return;
        show(*news);
        observation_buffer& symbols = news->symbols;
        const bool has_packet = has_chain_packet(*news);
        if ((news->missed_before > 0 || has_packet) && symbols.size() == 0) // a tag needs an item
            symbols.llrs = {0};
        const size_t floats = symbols.llrs.size() + 2 * symbols.values.size();
        if (floats == 0)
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
            tag_next(pmt::intern("burst_end"), pmt::PMT_T, floats - 1);
        put_out(symbols.view().plain_bits(), floats);
    }

    modem_settings d_settings;
    std::optional<burst_receiver> d_receiver;
    bool d_busy = false;
    bool d_ended = false;
};

} // namespace

duration_demodulator_cf::sptr duration_demodulator_cf::make(const chain_format::sptr& format,
                                                            const std::array<int, 2>& durations,
                                                            double samples_per_chip,
                                                            double sample_rate)
{
    return gnuradio::make_block_sptr<demodulator_impl>(
        modem_settings(format ? format : chain_format::make(), durations, samples_per_chip),
        sample_rate);
}

} // namespace gr::shaping
