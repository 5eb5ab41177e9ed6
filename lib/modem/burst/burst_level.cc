// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/burst/burst_level.h"

#include "coding/qam_mode.h"
#include "common/decibels.h"
#include "common/random.h"
#include "dsp/peak_reducer.h"
#include "dsp/pulse_filter.h"

#include <boost/random/discrete_distribution.hpp>

namespace gr::shaping {
namespace {

// A link works at most about this far above Shannon's limit, and there it may lose this share of
// its SNR. The rest of 0.1 dB is for distortion being worse than noise, since it comes in pulses.
constexpr double usual_gap = 2;
constexpr double allowed_loss = 0.01;
// In tenths of a decibel. Below it, preamble and header would be distorted too.
constexpr int lowest_own_choice = 30;

// Seeded symbols of a format, and their samples.
class probe
{
public:
    explicit probe(const qam_format& format) : d_chips(symbols + 2 * silence)
    {
        const ask& part = format.frame_mode().part();
        random_bits random(9);
        const boost::random::discrete_distribution<int> amplitude(part.pmf());
        const auto value = [&] {
            const auto size = static_cast<float>(2 * amplitude(random) + 1) * part.unit();
            return random() >> 63 != 0 ? size : -size;
        };
        for (size_t i = 0; i < symbols; ++i)
            d_chips[silence + i] = {value(), value()};
        const pulse_filter filter(1);
        d_samples.resize(per_chip * d_chips.size());
        for (size_t i = per_chip * filter.reach(); i < d_samples.size() - per_chip * filter.reach();
             ++i)
            d_samples[i] = filter.at(d_chips.data(), static_cast<double>(i) / per_chip);
    }

    reduced_powers at(double peak_limit_db) const
    {
        std::vector<sample> change = d_samples;
        peak_reducer::apply_to_all(change, static_cast<float>(amplitude_ratio(peak_limit_db)),
                                   per_chip);
        double before = 0, after = 0;
        for (size_t i = 0; i < change.size(); ++i) {
            before += std::norm(d_samples[i]);
            after += std::norm(change[i]);
            change[i] -= d_samples[i];
        }
        double power = 0, along = 0, errors = 0;
        for (size_t i = silence; i < silence + symbols; ++i) {
            const sample error = d_matched.at(change.data(), static_cast<double>(per_chip * i));
            power += std::norm(d_chips[i]);
            along += (error * std::conj(d_chips[i])).real();
            errors += std::norm(error);
        }
        along /= power;
        return {after / before, (1 + along) * (1 + along), errors / power - along * along};
    }

private:
    static constexpr size_t symbols = 1 << 15;
    static constexpr size_t silence = 32;
    static constexpr size_t per_chip = 4;

    pulse_filter d_matched{per_chip};
    std::vector<sample> d_chips;
    std::vector<sample> d_samples;
};

} // namespace

double unreached_peak_limit_db(double symbol_peak)
{
    static const double filter_gain = pulse_filter(1).peak_gain();
    return amplitude_db(filter_gain * symbol_peak);
}

reduced_powers powers_at(const qam_format& format, double peak_limit_db)
{
    return probe(format).at(peak_limit_db);
}

double peak_limit_db_of(const qam_format& format)
{
    if (format.peak_limit_db() > 0)
        return format.peak_limit_db();
    const probe signal(format);
    const double snr = usual_gap * shannon_snr(format.rate());
    int high = static_cast<int>(
        std::ceil(10 * unreached_peak_limit_db(format.frame_mode().part().peak())));
    for (int low = lowest_own_choice - 1; high - low > 1;) {
        const int middle = (low + high) / 2;
        const reduced_powers left = signal.at(middle / 10.0);
        const double loss = (left.sent + snr * left.distortion) / left.symbols - 1;
        (loss > allowed_loss ? low : high) = middle;
    }
    return high / 10.0;
}

} // namespace gr::shaping
