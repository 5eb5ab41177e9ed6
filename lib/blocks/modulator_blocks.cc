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
        resume_after_pauses();
    }

    virtual std::pair<burst_header, burst_body> burst_of(std::vector<Symbol> symbols) const = 0;

    // Is told of each tag on a chain's first symbol.
    virtual void note(const tag_t& /*tag*/) {}

    const modem_settings d_settings;
    header_writer d_headers;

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
        const std::vector<tag_t> tags = tags_on(port, count);
        if (d_length == 0) {
            if (const size_t stray = find_chain(tags, count); stray > 0)
                return stray;
        }
        for (const tag_t& tag : tags)
            if (starts_chain(tag) && (tag.offset > 0 || !d_symbols.empty()))
                count = std::min<uint64_t>(count, tag.offset);
        if (count == 0) { // symbols were lost on the way, and the next chain is not to suffer
            begin_burst();
            return 0;
        }
        count = std::min(count, d_length - d_symbols.size());
        const auto* symbols = static_cast<const Symbol*>(items);
        d_symbols.insert(d_symbols.end(), symbols, symbols + count);
        if (d_symbols.size() == d_length)
            begin_burst();
        return count;
    }

    bool starts_chain(const tag_t& tag) const
    {
        const auto longest = static_cast<long>(
            d_settings.format->is_qam() ? longest_qam_chain : UINT32_MAX - waveform::tail_symbols);
        return pmt::eq(tag.key, d_length_key) && pmt::is_integer(tag.value) &&
               pmt::to_long(tag.value) > 0 && pmt::to_long(tag.value) <= longest;
    }

    void follow_link(const tag_t& tag)
    {
        link_description link;
        if (!pmt::eq(tag.key, pmt::intern("link")) || !pmt::is_u8vector(tag.value) ||
            pmt::length(tag.value) != link.size())
            return;
        const std::vector<uint8_t> bytes = pmt::u8vector_elements(tag.value);
        std::copy(bytes.begin(), bytes.end(), link.begin());
        d_headers.set_link(link);
    }

    // Returns how many symbols come before the next chain.
    size_t find_chain(const std::vector<tag_t>& tags, size_t count)
    {
        const auto start = std::find_if(tags.begin(), tags.end(),
                                        [&](const tag_t& tag) { return starts_chain(tag); });
        if (start != tags.end() && start->offset == 0) {
            d_length = pmt::to_long(start->value);
            for (auto tag = tags.begin(); tag != tags.end() && tag->offset == 0; ++tag) {
                follow_link(*tag);
                note(*tag);
            }
            return 0;
        }
        if (!std::exchange(d_warned, true))
            d_logger->error("symbols without a chain_length tag are not sent; connect a framer, "
                            "whose chains of QAM have at most {} symbols",
                            longest_qam_chain);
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

    const pmt::pmt_t d_length_key = pmt::intern("chain_length");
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
          modulator_block(settings), d_peak(settings.format->layout().plain.frame()->part().peak())
    {
    }

private:
    void note(const tag_t& tag) override
    {
        if (pmt::eq(tag.key, pmt::intern("peak")) && pmt::is_real(tag.value) &&
            pmt::to_float(tag.value) >= 0.5 && std::isfinite(pmt::to_float(tag.value)))
            d_peak = pmt::to_float(tag.value);
    }

    std::pair<burst_header, burst_body> burst_of(std::vector<sample> symbols) const override
    {
        const size_t segments = waveform::qam_segments(symbols.size());
        const burst_header header = d_headers.header(symbols.size(), 0, segments);
        float power = d_peak * d_peak;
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

    float d_peak;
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
