// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/qam_demapper_cf.h>

#include "blocks/symbol_weights.h"
#include "mapping/weighted_demapper.h"

namespace gr::shaping {
namespace {

class demapper_impl : public qam_demapper_cf
{
public:
    demapper_impl(const ask& part, double snr_db, bool weighted)
        : sync_interpolator("qam_demapper_cf", symbol_inputs(weighted),
                            io_signature::make(1, 1, sizeof(float)), 2 * part.levels()),
          d_part(part), d_demapper(part, noise_at(snr_db)), d_weighted(part)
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
        const size_t parts = noutput_items / d_part.levels();
        if (in.size() == 1) {
            d_demapper.demap(static_cast<const float*>(in[0]), parts, 1, levels, d_part.levels());
            return noutput_items;
        }
        const auto* const weights = static_cast<const float*>(in[1]);
        d_variances.resize(parts / 2);
        std::transform(weights, weights + d_variances.size(), d_variances.begin(), variance_of);
        d_weighted.demap({static_cast<const sample*>(in[0]), d_variances.data()},
                         d_variances.size(), 1, d_demapper.noise(), 0, levels, d_part.levels());
        return noutput_items;
    }

private:
    ask d_part;
    ask_demapper d_demapper;
    weighted_demapper d_weighted;
    std::vector<float> d_variances;
};

} // namespace

qam_demapper_cf::sptr qam_demapper_cf::make(const std::string& modulation, double snr_db,
                                            const std::vector<double>& amplitude_pmf, bool weighted)
{
    return gnuradio::make_block_sptr<demapper_impl>(ask(levels_of(modulation), amplitude_pmf),
                                                    snr_db, weighted);
}

} // namespace gr::shaping
