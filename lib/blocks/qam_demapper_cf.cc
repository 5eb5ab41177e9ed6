// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/qam_demapper_cf.h>

#include "mapping/ask.h"

#include <gnuradio/io_signature.h>

namespace gr::shaping {
namespace {

class demapper_impl : public qam_demapper_cf
{
public:
    demapper_impl(const ask& part, double snr_db)
        : sync_interpolator("qam_demapper_cf", io_signature::make(1, 1, sizeof(gr_complex)),
                            io_signature::make(1, 1, sizeof(float)), 2 * part.levels()),
          d_part(part), d_demapper(part, noise_at(snr_db))
    {
    }

    void set_snr_db(double snr_db) override
    {
        ask_demapper next(d_part, noise_at(snr_db));
        const gr::thread::scoped_lock lock(d_setlock);
        d_demapper = std::move(next);
    }

    int work(int noutput_items, gr_vector_const_void_star& in, gr_vector_void_star& out) override
    {
        ask_demapper::outputs levels{};
        for (size_t level = 0; level < d_part.levels(); ++level)
            levels[level] = static_cast<float*>(out[0]) + level;
        const gr::thread::scoped_lock lock(d_setlock);
        d_demapper.demap(static_cast<const float*>(in[0]), noutput_items / d_part.levels(), 1,
                         levels, d_part.levels());
        return noutput_items;
    }

private:
    ask d_part;
    ask_demapper d_demapper;
};

} // namespace

qam_demapper_cf::sptr qam_demapper_cf::make(const std::string& modulation, double snr_db,
                                            const std::vector<double>& amplitude_pmf)
{
    return gnuradio::make_block_sptr<demapper_impl>(ask(levels_of(modulation), amplitude_pmf),
                                                    snr_db);
}

} // namespace gr::shaping
