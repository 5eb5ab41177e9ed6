// SPDX-License-Identifier: GPL-3.0-or-later
// Chains to bursts, for both payloads.
#include <gnuradio/shaping/duration_modulator_bc.h>
#include <gnuradio/shaping/qam_modulator_cc.h>

#include "blocks/buffered_block.h"
#include "blocks/burst_output.h"
#include "common/require.h"

namespace gr::shaping {
namespace {

template <class Interface, class Symbol>
class modulator_block : public Interface, public burst_output<buffered_block>
{
public:
    modulator_block(const char* name, const modem_settings& settings)
        : gr::block(name, io_signature::make(1, 1, sizeof(Symbol)),
                    io_signature::make(1, 1, sizeof(sample))),
          burst_output(step, step), d_bursts(settings)
    {
        resume_after_pauses();
    }

private:
    static constexpr size_t longest_chain =
        std::is_same_v<Symbol, sample> ? longest_qam_chain : UINT32_MAX - waveform::tail_symbols;

    bool wants(size_t /*port*/) const override { return !has_backlog(); }
    bool has_backlog() const override { return d_bursts.samples_left() > 0; }
    void advance() override { put_out_some_of(d_bursts); }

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
        return pmt::eq(tag.key, d_length_key) && pmt::is_integer(tag.value) &&
               pmt::to_long(tag.value) > 0 &&
               static_cast<size_t>(pmt::to_long(tag.value)) <= longest_chain;
    }

    // Of the tags on the first symbol.
    static std::optional<double> number_in(const std::vector<tag_t>& tags, const char* key,
                                           double least, double most)
    {
        for (const tag_t& tag : tags)
            if (tag.offset == 0 && pmt::eq(tag.key, pmt::intern(key)) && pmt::is_real(tag.value) &&
                pmt::to_double(tag.value) >= least && pmt::to_double(tag.value) <= most)
                return pmt::to_double(tag.value);
        return {};
    }

    void follow_level(const std::vector<tag_t>& tags)
    {
        if (const auto peak = number_in(tags, "peak", 0.5, 1e18))
            d_bursts.set_peak(static_cast<float>(*peak));
        if (const auto limit_db = number_in(tags, "peak_limit_db", 2.5, 40))
            d_bursts.set_peak_limit(*limit_db);
    }

    void follow_link(const tag_t& tag)
    {
        link_description link;
        if (!pmt::eq(tag.key, pmt::intern("link")) || !pmt::is_u8vector(tag.value) ||
            pmt::length(tag.value) != link.size())
            return;
        const std::vector<uint8_t> bytes = pmt::u8vector_elements(tag.value);
        std::copy(bytes.begin(), bytes.end(), link.begin());
        d_bursts.set_link(link);
    }

    // Returns how many symbols come before the next chain.
    size_t find_chain(const std::vector<tag_t>& tags, size_t count)
    {
        const auto start = std::find_if(tags.begin(), tags.end(),
                                        [&](const tag_t& tag) { return starts_chain(tag); });
        if (start != tags.end() && start->offset == 0) {
            d_length = pmt::to_long(start->value);
            for (auto tag = tags.begin(); tag != tags.end() && tag->offset == 0; ++tag)
                follow_link(*tag);
            follow_level(tags);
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
        d_bursts.begin(std::exchange(d_symbols, {}));
        d_length = 0;
        tag_start_of(d_bursts);
    }

    void finish() override
    {
        if (!d_symbols.empty())
            begin_burst();
    }

    const pmt::pmt_t d_length_key = pmt::intern("chain_length");
    burst_writer d_bursts;
    size_t d_length = 0;
    std::vector<Symbol> d_symbols;
    bool d_warned = false;
};

} // namespace

duration_modulator_bc::sptr duration_modulator_bc::make(const chain_format::sptr& format,
                                                        const std::array<int, 2>& durations,
                                                        double samples_per_chip)
{
    const modem_settings settings(format, durations, samples_per_chip);
    require(settings.qam() == nullptr, "a qam_format needs the QAM Modulator");
    return gnuradio::make_block_sptr<modulator_block<duration_modulator_bc, uint8_t>>(
        "duration_modulator_bc", settings);
}

qam_modulator_cc::sptr qam_modulator_cc::make(const qam_format::sptr& format,
                                              double samples_per_chip)
{
    return gnuradio::make_block_sptr<modulator_block<qam_modulator_cc, sample>>(
        "qam_modulator_cc", modem_settings(format, {1, 5}, samples_per_chip));
}

} // namespace gr::shaping
