// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/bootstrap_framer_bb.h>

#include "blocks/framer_block.h"
#include "common/bits.h"

namespace gr::shaping {
namespace {

class framer_impl : public bootstrap_framer_bb, public framer_block
{
public:
    framer_impl(const chain_format::sptr& format, double flush_timeout_s, double max_delay_s,
                double repair)
        : gr::block("bootstrap_framer_bb", io_signature::make(0, 1, 1),
                    io_signature::make(1, 1, 1)),
          framer_block(format, flush_timeout_s, max_delay_s, repair)
    {
        require(!format->is_qam(), "a qam_format needs the QAM Framer");
    }

    void cut_stream() override { d_cuts_stream = true; }
    uint64_t blocks_sent() const override { return d_blocks_sent; }
    uint64_t pdus_dropped() const override { return d_pdus_dropped; }

private:
    size_t start_chain(size_t symbols) override { return symbols; }
    void put_out(const packed_symbols& piece) override
    {
        append_unpacked(piece.bytes.data(), piece.count, queue());
    }
};

} // namespace

bootstrap_framer_bb::sptr bootstrap_framer_bb::make(const chain_format::sptr& format,
                                                    double flush_timeout_s, double max_delay_s,
                                                    double repair)
{
    return gnuradio::make_block_sptr<framer_impl>(not_null(format, "format"), flush_timeout_s,
                                                  max_delay_s, repair);
}

} // namespace gr::shaping
