// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/bootstrap_deframer_fb.h>

#include "blocks/symbol_deframer.h"
#include "common/require.h"
#include "framing/chain_layout.h"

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
    size_t take(size_t /*port*/, const void* items, size_t count) override
    {
        const auto* const values = static_cast<const float*>(items);
        return take_from_demodulator(count, [&](size_t some) {
            return d_receiver.format()->layout().plain_bits == 1
                       ? receive(channel_llrs{values}, some)
                       : receive_pairs(values, some);
        });
    }

    void burst_begins() override { d_real_part.reset(); }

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

    std::optional<float> d_real_part;
};

} // namespace

bootstrap_deframer_fb::sptr bootstrap_deframer_fb::make(const chain_format::sptr& format,
                                                        bool zero_fill, int max_iterations)
{
    return gnuradio::make_block_sptr<deframer_impl>(not_null(format, "format"), zero_fill,
                                                    max_iterations);
}

} // namespace gr::shaping
