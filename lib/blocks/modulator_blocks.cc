// SPDX-License-Identifier: GPL-3.0-or-later
// Chains to bursts, for both payloads.
#include <gnuradio/shaping/duration_modulator_bc.h>
#include <gnuradio/shaping/qam_modulator_cc.h>

#include "blocks/buffered_block.h"
#include "common/require.h"
#include "framing/chain_layout.h"
#include "modem/burst/burst_modulator.h"
#include "modem/duration/duration_chips.h"

namespace gr::shaping {
namespace {

template <class Symbol>
class modulator_block : public buffered_block
{
protected:
    explicit modulator_block(const modem_settings& settings)
        : buffered_block(step, step), d_settings(settings), d_headers(settings)
    {
    }

    virtual std::pair<burst_header, burst_body> burst_of(std::vector<Symbol> symbols) const = 0;

    const modem_settings d_settings;
    const header_writer d_headers;

private:
    static constexpr size_t step = 8192; // samples at a time

    bool wants(size_t /*port*/) const override { return !d_burst; }
    bool has_backlog() const override { return d_burst.has_value(); }

    void restart() override
    {
        d_length = 0;
        d_symbols.clear();
    }

    // The header tells how long the burst is, so a whole chain is collected first.
    size_t take(size_t port, const void* items, size_t count) override
    {
        if (d_length == 0) {
            if (const size_t stray = find_chain(tags_on(port, count), count); stray > 0)
                return stray;
        }
        count = std::min(count, d_length - d_symbols.size());
        const auto* symbols = static_cast<const Symbol*>(items);
        d_symbols.insert(d_symbols.end(), symbols, symbols + count);
        if (d_symbols.size() == d_length)
            begin_burst();
        return count;
    }

    // Returns how many symbols come before the next chain.
    size_t find_chain(const std::vector<tag_t>& tags, size_t count)
    {
        const chain_layout& layout = d_settings.format->layout();
        const auto longest = static_cast<long>(
            layout.is_qam() ? longest_qam_chain : layout.chain_symbols(chain_layout::max_blocks));
        const auto start = std::find_if(tags.begin(), tags.end(), [&](const tag_t& tag) {
            return pmt::eq(tag.key, pmt::intern("chain_length")) && pmt::is_integer(tag.value) &&
                   pmt::to_long(tag.value) > 0 && pmt::to_long(tag.value) <= longest;
        });
        if (start != tags.end() && start->offset == 0) {
            d_length = pmt::to_long(start->value);
            return 0;
        }
        if (!std::exchange(d_warned, true))
            d_logger->error("symbols without a chain_length tag are not sent; connect a framer");
        return start == tags.end() ? count : start->offset;
    }

    void begin_burst()
    {
        auto [header, body] = burst_of(std::exchange(d_symbols, {}));
        d_burst.emplace(header, std::move(body), d_filter, d_settings.samples_per_chip);
        d_length = 0;
        tag_next(pmt::intern("tx_sob"), pmt::PMT_T);
        tag_next(pmt::intern("packet_len"),
                 pmt::from_long(static_cast<long>(d_burst->samples_left())));
    }

    void advance() override
    {
        const size_t count = std::min<uint64_t>(d_burst->samples_left(), step);
        if (count == d_burst->samples_left())
            tag_next(pmt::intern("tx_eob"), pmt::PMT_T, count - 1);
        queue().resize(count * sizeof(sample));
        d_burst->generate(reinterpret_cast<sample*>(queue().data()), count);
        if (d_burst->samples_left() == 0)
            d_burst.reset();
    }

    void finish() override
    {
        if (!d_symbols.empty())
            begin_burst();
    }

    pulse_filter d_filter{1};
    size_t d_length = 0;
    std::vector<Symbol> d_symbols;
    std::optional<burst_modulator> d_burst;
    bool d_warned = false;
};

class duration_modulator : public duration_modulator_bc, public modulator_block<uint8_t>
{
public:
    explicit duration_modulator(const modem_settings& settings)
        : gr::block("duration_modulator_bc", io_signature::make(1, 1, 1),
                    io_signature::make(1, 1, sizeof(sample))),
          modulator_block(settings)
    {
        require(!settings.format->is_qam(), "a qam_format needs the QAM Modulator");
    }

private:
    std::pair<burst_header, burst_body> burst_of(std::vector<uint8_t> symbols) const override
    {
        const size_t ones =
            std::count_if(symbols.begin(), symbols.end(), [](uint8_t s) { return s & 1; });
        const size_t segments = waveform::body_segments(d_settings.durations, symbols.size(), ones);
        const burst_header header = d_headers.header(symbols.size(), ones, segments);
        return {header,
                {waveform::body_pilots(d_settings.format->version()), segments,
                 duration_chips(d_settings.durations, std::move(symbols))}};
    }
};

class qam_modulator : public qam_modulator_cc, public modulator_block<sample>
{
public:
    explicit qam_modulator(const modem_settings& settings)
        : gr::block("qam_modulator_cc", io_signature::make(1, 1, sizeof(sample)),
                    io_signature::make(1, 1, sizeof(sample))),
          modulator_block(settings)
    {
    }

private:
    std::pair<burst_header, burst_body> burst_of(std::vector<sample> symbols) const override
    {
        const size_t segments = waveform::qam_segments(symbols.size());
        const burst_header header = d_headers.header(symbols.size(), 0, segments);
        float power = std::pow(d_settings.format->layout().plain.frame()->part().peak(), 2.F);
        for (const sample& symbol : symbols) // whatever they are, nothing clips
            power = std::max(power, std::norm(symbol));
        waveform::chip_sequence filler(waveform::chip_sequence::header);
        while (symbols.size() < segments * waveform::qam_payload_chips)
            symbols.push_back(filler.next());
        return {header,
                {waveform::qam_pilots, segments,
                 [all = std::move(symbols), next = size_t{0}]() mutable { return all[next++]; },
                 std::sqrt(power)}};
    }
};

} // namespace

duration_modulator_bc::sptr duration_modulator_bc::make(const chain_format::sptr& format,
                                                        const std::array<int, 2>& durations,
                                                        double samples_per_chip)
{
    return gnuradio::make_block_sptr<duration_modulator>(
        modem_settings(format, durations, samples_per_chip));
}

qam_modulator_cc::sptr qam_modulator_cc::make(const qam_format::sptr& format,
                                              double samples_per_chip)
{
    return gnuradio::make_block_sptr<qam_modulator>(
        modem_settings(format, {1, 5}, samples_per_chip));
}

} // namespace gr::shaping
