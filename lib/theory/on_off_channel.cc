// SPDX-License-Identifier: GPL-3.0-or-later
// On-off keying under a limit on the mean power: the rarer the ones, the stronger each may be.
#include "common/decibels.h"
#include "common/prior.h"
#include "theory/capacity.h"
#include "theory/gaussian_channel.h"

#include <boost/math/tools/minima.hpp>

namespace gr::shaping {
namespace {

double level_for(double snr_db, double p_one) { return std::sqrt(power_ratio(snr_db) / p_one); }

optimum best_share(double snr_db, const channel_model::duration_pair& durations)
{
    const auto loss = [&](double log_odds) {
        const double p = 1 / (1 + std::exp(-log_odds));
        const gaussian_channel channel(0, level_for(snr_db, p), durations);
        return -block_information(channel.matrix(), {1 - p, p}, 1) /
               ((1 - p) * durations[0] + p * durations[1]);
    };
    const auto [log_odds, least] = boost::math::tools::brent_find_minima(loss, -16.0, 8.0, 24);
    const double p = 1 / (1 + std::exp(-log_odds));
    return {-least, {1 - p, p}};
}

class on_off_channel : public gaussian_channel
{
public:
    on_off_channel(double snr_db, double p_one, const duration_pair& durations)
        : gaussian_channel(0, level_for(snr_db, p_one), durations), d_snr_db(snr_db), d_p_one(p_one)
    {
    }

    double capacity() const override { return best_share(d_snr_db, durations()).capacity; }
    double p_one() const override { return best_share(d_snr_db, durations()).pmf[1]; }

    sptr for_ones(double p_one) const override { return on_off(d_snr_db, p_one, durations()); }
    recipe made_from() const override { return {"on_off", d_snr_db, d_p_one}; }

private:
    double d_snr_db;
    double d_p_one;
};

} // namespace

channel_model::sptr channel_model::on_off(double snr_db, double p_one,
                                          const duration_pair& durations)
{
    require(snr_db >= -40 && snr_db <= 100, "the SNR is ", snr_db,
            " dB; it must be from -40 to 100");
    check_p_one(p_one);
    return std::make_shared<on_off_channel>(snr_db, p_one, durations);
}

} // namespace gr::shaping
