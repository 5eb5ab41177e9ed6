// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/qam_deframer_cb.h>

#include "blocks/symbol_deframer.h"
#include "blocks/symbol_weights.h"
#include "common/decibels.h"
#include "common/require.h"
#include "link/link_description.h"
#include "mapping/ask.h"

namespace gr::shaping {
namespace {

// Symbols that wait for their weights.
constexpr size_t most_waiting = 8192;

class qam_deframer : public qam_deframer_cb, public symbol_deframer
{
public:
    qam_deframer(const qam_format::sptr& format, const std::optional<double>& snr_db,
                 bool zero_fill, int max_iterations, bool weighted)
        : gr::block("qam_deframer_cb", symbol_inputs(weighted), io_signature::make(0, 1, 1)),
          symbol_deframer(format, zero_fill, max_iterations, carrier_phase::unknown),
          d_weighted(weighted)
    {
        const link_description own = describe(*format);
        d_link.assign(own.begin(), own.end());
        if (snr_db)
            d_receiver.meter().given_noise = noise_at(*snr_db);
    }

    double snr_db() const override { return -power_db(d_noise); }

private:
    bool wants(size_t port) const override
    {
        return symbol_deframer::wants(port) && port == (d_waiting.empty() ? 0 : 1);
    }

    void restart() override { d_waiting.clear(); }

    size_t take(size_t port, const void* items, size_t count) override
    {
        if (port == 1)
            return take_weights(static_cast<const float*>(items), count);
        const auto* const symbols = static_cast<const sample*>(items);
        if (!d_weighted)
            return take_from_demodulator(follow_tags(count), [&](size_t some) {
                return measured(receive_symbols(symbols, some));
            });
        d_waiting.assign(symbols, symbols + follow_tags(std::min(count, most_waiting)));
        return d_waiting.size();
    }

    size_t take_weights(const float* weights, size_t count)
    {
        d_variances.resize(std::min(count, d_waiting.size()));
        std::transform(weights, weights + d_variances.size(), d_variances.begin(), variance_of);
        count = measured(
            receive(noisy_symbols{d_waiting.data(), d_variances.data()}, d_variances.size()));
        d_waiting.erase(d_waiting.begin(), d_waiting.begin() + count);
        return count;
    }

    size_t measured(size_t count)
    {
        d_noise = d_receiver.meter().noise();
        return count;
    }

    // Returns how many of the symbols are of one link. A modem may have moved the tags, so only a
    // change of the link cuts a chain.
    size_t follow_tags(size_t count)
    {
        for (const tag_t& tag : tags_on(0, count)) {
            if (!pmt::eq(tag.key, d_link_key) || !pmt::is_u8vector(tag.value) ||
                pmt::u8vector_elements(tag.value) == d_link)
                continue;
            if (tag.offset == 0)
                follow(d_link = pmt::u8vector_elements(tag.value));
            else
                count = std::min<uint64_t>(count, tag.offset);
        }
        return count;
    }

    const pmt::pmt_t d_link_key = pmt::intern("link");
    bool d_weighted;
    std::vector<uint8_t> d_link;
    std::vector<sample> d_waiting;
    std::vector<float> d_variances;
    std::atomic<double> d_noise{NAN};
};

} // namespace

qam_deframer_cb::sptr qam_deframer_cb::make(const qam_format::sptr& format,
                                            const std::optional<double>& snr_db, bool zero_fill,
                                            int max_iterations, bool weighted)
{
    return gnuradio::make_block_sptr<qam_deframer>(not_null(format, "format"), snr_db, zero_fill,
                                                   max_iterations, weighted);
}

} // namespace gr::shaping
