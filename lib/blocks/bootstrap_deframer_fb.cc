// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/bootstrap_deframer_fb.h>

#include "blocks/symbol_deframer.h"
#include "modem/chain_packets.h"

namespace gr::shaping {
namespace {

class deframer_impl : public bootstrap_deframer_fb, public symbol_deframer
{
public:
    deframer_impl(const chain_format::sptr& format, bool zero_fill, int max_iterations)
        : gr::block("bootstrap_deframer_fb", io_signature::make(1, 1, sizeof(float)),
                    io_signature::make(0, 1, 1)),
          symbol_deframer(format, zero_fill, max_iterations)
    {
    }

private:
    size_t take(size_t port, const void* items, size_t count) override
    {
        size_t burst_end = 0;
        uint64_t missed = 0;
        pmt::pmt_t variances;
        std::optional<received_packet> packet;
        for (const tag_t& tag : tags_on(port, count)) {
            const bool starts = pmt::eq(tag.key, d_start_key) && pmt::is_u8vector(tag.value);
            const bool misses = pmt::eq(tag.key, d_missed_key) && pmt::is_integer(tag.value);
            const bool weighs = pmt::eq(tag.key, d_variances_key) && pmt::is_f32vector(tag.value);
            const bool packs = pmt::eq(tag.key, d_packet_key) && pmt::is_u8vector(tag.value);
            if ((starts || misses || weighs || packs) && tag.offset > 0)
                count = std::min<uint64_t>(count, tag.offset);
            else if (starts)
                begin_burst(pmt::u8vector_elements(tag.value));
            else if (packs)
                packet = unflattened(pmt::u8vector_elements(tag.value));
            else if (weighs)
                variances = tag.value;
            else if (misses)
                missed += std::max(pmt::to_long(tag.value), 0L);
            else if (d_in_burst && pmt::eq(tag.key, d_end_key) && tag.offset < count)
                burst_end = count = tag.offset + 1;
        }
        d_receiver.note_missed_bursts(missed);
        if (packet) { // whose item only bears the tag
            open_packet(*packet, d_receiver.between_chains());
            return 1;
        }
        if (variances) {
            d_variances = pmt::f32vector_elements(variances);
            d_weighed = 0;
        }
        const auto* const values = static_cast<const float*>(items);
        count = d_receiver.format()->layout().plain_bits == 1 ? receive(channel_llrs{values}, count)
                                                              : receive_pairs(values, count);
        if (count == burst_end) {
            d_receiver.end_burst();
            d_in_burst = false;
        }
        return count;
    }

    void begin_burst(const std::vector<uint8_t>& link)
    {
        d_in_burst |= follow(link, false);
        d_real_part.reset();
        d_weighed = d_variances.size();
    }

    // The demodulator's port has floats, so its QAM symbols come as I and Q in turns.
    size_t receive_pairs(const float* values, size_t count)
    {
        if (d_real_part) {
            const sample symbol(*std::exchange(d_real_part, {}), values[0]);
            return receive_symbols(&symbol, 1);
        }
        if (count > 1)
            return 2 * receive_symbols(reinterpret_cast<const sample*>(values), count / 2);
        d_real_part = values[0];
        return 1;
    }

    size_t receive_symbols(const sample* symbols, size_t count)
    {
        const size_t left = d_variances.size() - d_weighed;
        if (left == 0)
            return receive(noisy_symbols{symbols, nullptr}, count);
        count = receive(noisy_symbols{symbols, &d_variances[d_weighed]}, std::min(count, left));
        d_weighed += count;
        return count;
    }

    const pmt::pmt_t d_variances_key = pmt::intern("noise_variances");
    const pmt::pmt_t d_missed_key = pmt::intern("bursts_missed");
    const pmt::pmt_t d_packet_key = pmt::intern("packet");
    const pmt::pmt_t d_start_key = pmt::intern("burst_start");
    const pmt::pmt_t d_end_key = pmt::intern("burst_end");
    bool d_in_burst = false;
    std::optional<float> d_real_part;
    std::vector<float> d_variances; // of the symbols from the latest such tag on
    size_t d_weighed = 0;
};

} // namespace

bootstrap_deframer_fb::sptr bootstrap_deframer_fb::make(const chain_format::sptr& format,
                                                        bool zero_fill, int max_iterations)
{
    return gnuradio::make_block_sptr<deframer_impl>(not_null(format, "format"), zero_fill,
                                                    max_iterations);
}

} // namespace gr::shaping
