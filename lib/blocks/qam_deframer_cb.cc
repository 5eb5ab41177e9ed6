// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/qam_deframer_cb.h>

#include "blocks/symbol_deframer.h"
#include "mapping/ask.h"

namespace gr::shaping {
namespace {

class qam_deframer : public qam_deframer_cb, public symbol_deframer
{
public:
    qam_deframer(const qam_format::sptr& format, const std::optional<double>& snr_db,
                 bool zero_fill, int max_iterations)
        : gr::block("qam_deframer_cb", io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(0, 1, 1)),
          symbol_deframer(format, zero_fill, max_iterations)
    {
        const link_description own = describe(*format);
        d_link.assign(own.begin(), own.end());
        if (snr_db)
            d_receiver.meter().given_noise = noise_at(*snr_db);
    }

    double snr_db() const override { return -10 * std::log10(d_noise); }

private:
    size_t take(size_t port, const void* items, size_t count) override
    {
        // A modem may have moved the tags, so only a change of the link cuts a chain.
        for (const tag_t& tag : tags_on(port, count)) {
            if (!pmt::eq(tag.key, d_link_key) || !pmt::is_u8vector(tag.value) ||
                pmt::u8vector_elements(tag.value) == d_link)
                continue;
            if (tag.offset == 0)
                follow(d_link = pmt::u8vector_elements(tag.value), true);
            else
                count = std::min<uint64_t>(count, tag.offset);
        }
        count = receive(noisy_symbols{static_cast<const sample*>(items), nullptr}, count);
        d_noise = d_receiver.meter().noise();
        return count;
    }

    const pmt::pmt_t d_link_key = pmt::intern("link");
    std::vector<uint8_t> d_link;
    std::atomic<double> d_noise{NAN};
};

} // namespace

qam_deframer_cb::sptr qam_deframer_cb::make(const qam_format::sptr& format,
                                            const std::optional<double>& snr_db, bool zero_fill,
                                            int max_iterations)
{
    return gnuradio::make_block_sptr<qam_deframer>(not_null(format, "format"), snr_db, zero_fill,
                                                   max_iterations);
}

} // namespace gr::shaping
