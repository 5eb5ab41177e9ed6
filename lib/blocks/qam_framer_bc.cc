// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/qam_framer_bc.h>

#include "blocks/framer_block.h"
#include "framing/chain_layout.h"

namespace gr::shaping {
namespace {

class qam_framer : public qam_framer_bc, public framer_block
{
public:
    qam_framer(const qam_format::sptr& link, double flush_timeout_s, double max_delay_s,
               double repair)
        : gr::block("qam_framer_bc", io_signature::make(0, 1, 1),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          framer_block(link, flush_timeout_s, max_delay_s, repair)
    {
    }

    void set_format(const qam_format::sptr& link) override
    {
        change_format(not_null(link, "format"));
    }
    void cut_stream() override { d_cuts_stream = true; }
    uint64_t blocks_sent() const override { return d_blocks_sent; }
    uint64_t pdus_dropped() const override { return d_pdus_dropped; }

private:
    size_t start_chain(size_t symbols) override
    {
        tag_next(pmt::intern("peak"),
                 pmt::from_double(format().layout().plain.frame()->part().peak()));
        return symbols / 2;
    }

    void put_out(const packed_symbols& piece) override
    {
        d_values.clear();
        piece.append_qam(d_values);
        const auto* const bytes = reinterpret_cast<const uint8_t*>(d_values.data());
        queue().assign(bytes, bytes + d_values.size() * sizeof(float));
    }

    std::vector<float> d_values;
};

} // namespace

qam_framer_bc::sptr qam_framer_bc::make(const qam_format::sptr& format, double flush_timeout_s,
                                        double max_delay_s, double repair)
{
    return gnuradio::make_block_sptr<qam_framer>(not_null(format, "format"), flush_timeout_s,
                                                 max_delay_s, repair);
}

} // namespace gr::shaping
