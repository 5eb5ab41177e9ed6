// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/bootstrap_deframer_fb.h>

#include "blocks/deframer_block.h"
#include "framing/chain_receiver.h"
#include "framing/link_diagnosis.h"
#include "link/link_description.h"

namespace gr::shaping {
namespace {

class deframer_impl : public bootstrap_deframer_fb, public deframer_block
{
public:
    deframer_impl(const chain_format::sptr& format, bool zero_fill, int max_iterations)
        : gr::block("bootstrap_deframer_fb", io_signature::make(1, 1, sizeof(float)),
                    io_signature::make(0, 1, 1)),
          deframer_block(format->code()->k(), zero_fill), d_own(format), d_links(format),
          d_receiver(format, max_iterations,
                     [this](const block_report& report) {
                         if (report.decoding.success || !report.problem.empty())
                             d_diagnosis.dismiss();
                         handle(report);
                     }),
          d_diagnosis(*format)
    {
    }

private:
    void finish() override
    {
        d_receiver.finish();
        advise(d_diagnosis.advice(true));
    }

    size_t take(size_t port, const void* items, size_t count) override
    {
        size_t burst_end = 0;
        for (const tag_t& tag : tags_on(port, count)) {
            const bool starts = pmt::eq(tag.key, d_start_key) && pmt::is_u8vector(tag.value);
            if (starts && tag.offset == 0)
                start_burst(pmt::u8vector_elements(tag.value));
            else if (starts)
                count = std::min<uint64_t>(count, tag.offset);
            else if (d_in_burst && pmt::eq(tag.key, d_end_key) && tag.offset < count)
                burst_end = count = tag.offset + 1;
        }
        const auto* llrs = static_cast<const float*>(items);
        count = d_receiver.push(llrs, count);
        if (count == burst_end) {
            d_receiver.cut(d_receiver.format());
            d_in_burst = false;
        }
        d_diagnosis.watch(llrs, count);
        advise(d_diagnosis.advice(false));
        return count;
    }

    void start_burst(const std::vector<uint8_t>& description)
    try {
        // The demodulator has paid for the link with its chips, which this block does not see.
        d_links.earn(INFINITY);
        d_receiver.cut(description.empty() ? d_own : d_links.format_of(description));
        d_in_burst = true;
        if (!description.empty())
            d_diagnosis.dismiss();
    } catch (const std::invalid_argument& error) {
        d_logger->error("{}", error.what());
    }

    void advise(const std::string& advice)
    {
        if (!advice.empty())
            d_logger->warn("{}", advice);
    }

    const pmt::pmt_t d_start_key = pmt::intern("burst_start");
    const pmt::pmt_t d_end_key = pmt::intern("burst_end");
    chain_format::sptr d_own;
    link_cache d_links;
    chain_receiver d_receiver;
    link_diagnosis d_diagnosis;
    bool d_in_burst = false;
};

} // namespace

bootstrap_deframer_fb::sptr bootstrap_deframer_fb::make(const chain_format::sptr& format,
                                                        bool zero_fill, int max_iterations)
{
    return gnuradio::make_block_sptr<deframer_impl>(not_null(format, "format"), zero_fill,
                                                    max_iterations);
}

} // namespace gr::shaping
