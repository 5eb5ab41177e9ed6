// SPDX-License-Identifier: GPL-3.0-or-later
// The framers whose output is symbols: binary ones, or QAM.
#include <gnuradio/shaping/bootstrap_framer_bb.h>
#include <gnuradio/shaping/qam_framer_bc.h>

#include "blocks/framer_block.h"
#include "coding/qam_mode.h"
#include "link/link_registry.h"
#include "modem/burst/burst_level.h"

namespace gr::shaping {
namespace {

template <class Interface, class Symbol>
class symbol_framer : public Interface, public framer_block
{
public:
    void cut_stream() override { cut_at_end(); }
    uint64_t blocks_sent() const override { return d_blocks_sent; }
    uint64_t pdus_dropped() const override { return d_pdus_dropped; }

protected:
    symbol_framer(const chain_format::sptr& format, double flush_timeout_s, double max_delay_s,
                  double repair)
        : framer_block(std::make_shared<stream_sender>(format, repair), format->code()->n(),
                       flush_timeout_s, max_delay_s)
    {
    }

    size_t begin_chain() override
    {
        d_chain = d_streams->next_chain();
        d_blocks_sent += d_chain->blocks();
        tag_next(pmt::intern("chain_length"),
                 pmt::from_long(static_cast<long>(d_chain->symbols())));
        return d_chain->symbols();
    }

private:
    bool has_piece() const override { return d_chain && d_chain->has_more(); }

    void put_out_piece() override
    {
        d_chain->take_piece(d_piece);
        auto& symbols = std::get<std::vector<Symbol>>(d_piece);
        put_out(symbols.data(), symbols.size());
        symbols.clear();
    }

    // What is left of a chain is of no use without the symbols that GNU Radio has discarded.
    void restart() override
    {
        drop_output();
        d_chain.reset();
    }

    std::optional<chain> d_chain;
    symbol_row d_piece;
};

class binary_framer : public symbol_framer<bootstrap_framer_bb, uint8_t>
{
public:
    binary_framer(const chain_format::sptr& format, double flush_timeout_s, double max_delay_s,
                  double repair)
        : gr::block("bootstrap_framer_bb", io_signature::make(0, 1, 1),
                    io_signature::make(1, 1, 1)),
          symbol_framer(format, flush_timeout_s, max_delay_s, repair)
    {
        require(!std::dynamic_pointer_cast<qam_format>(format),
                "a qam_format needs the QAM Framer");
    }
};

class qam_framer : public symbol_framer<qam_framer_bc, sample>
{
public:
    qam_framer(const qam_format::sptr& format, double flush_timeout_s, double max_delay_s,
               double repair)
        : gr::block("qam_framer_bc", io_signature::make(0, 1, 1),
                    io_signature::make(1, 1, sizeof(sample))),
          symbol_framer(format, flush_timeout_s, max_delay_s, repair)
    {
    }

    void set_format(const qam_format::sptr& format) override
    {
        change_format(not_null(format, "format"));
    }

private:
    size_t begin_chain() override
    {
        const auto& format = static_cast<const qam_format&>(*d_streams->format());
        remember_link(d_streams->format());
        const link_description link = describe(format);
        tag_next(pmt::intern("link"), pmt::init_u8vector(link.size(), link.data()));
        tag_next(pmt::intern("peak"), pmt::from_double(format.frame_mode().part().peak()));
        if (std::exchange(d_tagged_format, d_streams->format()) != d_streams->format())
            d_peak_limit_db = peak_limit_db_of(format);
        tag_next(pmt::intern("peak_limit_db"), pmt::from_double(d_peak_limit_db));
        return symbol_framer::begin_chain();
    }

    chain_format::sptr d_tagged_format;
    double d_peak_limit_db = 0;
};

} // namespace

bootstrap_framer_bb::sptr bootstrap_framer_bb::make(const chain_format::sptr& format,
                                                    double flush_timeout_s, double max_delay_s,
                                                    double repair)
{
    return gnuradio::make_block_sptr<binary_framer>(not_null(format, "format"), flush_timeout_s,
                                                    max_delay_s, repair);
}

qam_framer_bc::sptr qam_framer_bc::make(const qam_format::sptr& format, double flush_timeout_s,
                                        double max_delay_s, double repair)
{
    return gnuradio::make_block_sptr<qam_framer>(not_null(format, "format"), flush_timeout_s,
                                                 max_delay_s, repair);
}

} // namespace gr::shaping
