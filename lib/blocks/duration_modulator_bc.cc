// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/duration_modulator_bc.h>

#include "blocks/buffered_block.h"
#include "framing/chain_layout.h"
#include "modem/burst/burst_modulator.h"
#include "modem/duration/duration_chips.h"

namespace gr::shaping {
namespace {

class modulator_impl : public duration_modulator_bc, public buffered_block
{
public:
    explicit modulator_impl(const modem_settings& settings)
        : gr::block("duration_modulator_bc", io_signature::make(1, 1, 1),
                    io_signature::make(1, 1, sizeof(sample))),
          buffered_block(step, step), d_settings(settings), d_headers(settings)
    {
    }

private:
    static constexpr size_t step = 8192; // samples at a time

    bool wants(size_t /*port*/) const override { return !d_burst; }
    bool has_backlog() const override { return d_burst.has_value(); }

    void restart() override
    {
        d_length = 0;
        d_symbols.clear();
    }

    // The header counts the ones, so a whole chain is collected first.
    size_t take(size_t port, const void* items, size_t count) override
    {
        if (d_length == 0) {
            if (const size_t stray = find_chain(tags_on(port, count), count); stray > 0)
                return stray;
        }
        count = std::min(count, d_length - d_symbols.size());
        const auto* symbols = static_cast<const uint8_t*>(items);
        d_symbols.insert(d_symbols.end(), symbols, symbols + count);
        if (d_symbols.size() == d_length)
            begin_burst();
        return count;
    }

    // Returns how many symbols come before the next chain.
    size_t find_chain(const std::vector<tag_t>& tags, size_t count)
    {
        const auto longest =
            static_cast<long>(d_settings.format->layout().chain_symbols(chain_layout::max_blocks));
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
        const size_t ones =
            std::count_if(d_symbols.begin(), d_symbols.end(), [](uint8_t s) { return s & 1; });
        const size_t segments =
            waveform::body_segments(d_settings.durations, d_symbols.size(), ones);
        const burst_header header = d_headers.header(d_symbols.size(), ones, segments);
        d_burst.emplace(
            header,
            burst_body{waveform::body_pilots(d_settings.format->version()), segments,
                       duration_chips(d_settings.durations, std::exchange(d_symbols, {}))},
            d_filter, d_settings.samples_per_chip);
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

    modem_settings d_settings;
    header_writer d_headers;
    pulse_filter d_filter{1};
    size_t d_length = 0;
    std::vector<uint8_t> d_symbols;
    std::optional<burst_modulator> d_burst;
    bool d_warned = false;
};

} // namespace

duration_modulator_bc::sptr duration_modulator_bc::make(const chain_format::sptr& format,
                                                        const std::array<int, 2>& durations,
                                                        double samples_per_chip)
{
    return gnuradio::make_block_sptr<modulator_impl>(
        modem_settings(format, durations, samples_per_chip));
}

} // namespace gr::shaping
