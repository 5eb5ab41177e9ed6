// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/experiment.h"

#include "common/decibels.h"
#include "common/require.h"
#include "mapping/ask.h"
#include "modem/receiver.h"
#include "modem/sender.h"

#include <boost/random/normal_distribution.hpp>

namespace gr::shaping {
namespace {

constexpr double samples_per_chip = 4;

class qam_burst : public experiment
{
public:
    qam_burst(const qam_format::sptr& format, double snr_db, bool at_fixed_gain, int max_iterations)
        : d_settings(format, {1, 5}, samples_per_chip), d_noise(noise_at(snr_db)),
          d_at_fixed_gain(at_fixed_gain), d_max_iterations(max_iterations), d_bursts(d_settings),
          d_payload(format->chain_bytes())
    {
    }

    trial run(random_bits& random) override
    {
        d_counts = {};
        d_counts.frames = d_counts.frame_errors = d_settings.format->blocks() - 1;
        d_counts.bits = 8.0 * static_cast<double>(d_payload.size());
        random.fill(d_payload.data(), d_payload.size());
        d_bursts.begin(chain_sender(d_settings.format)
                           .send(d_payload.data(), d_payload.size(), chain_header::stream_end)
                           .take_all());
        d_samples.resize(d_bursts.samples_left());
        d_bursts.generate(d_samples.data(), d_samples.size());
        d_counts.symbols = static_cast<double>(d_samples.size()) / samples_per_chip;
        add_noise(random);
        timed(d_counts, [this] { receive(); });
        d_counts.bit_errors = d_counts.bits - d_counts.delivered_bits;
        return d_counts;
    }

private:
    void add_noise(random_bits& random)
    {
        double power = std::pow(largest_sample, 2) / power_ratio(unreached_peak_limit_db());
        if (!d_at_fixed_gain) {
            power = 0;
            for (const sample& value : d_samples)
                power += std::norm(value) / static_cast<double>(d_samples.size());
        }
        boost::random::normal_distribution<float> noise(
            0, static_cast<float>(std::sqrt(power * samples_per_chip * d_noise / 2)));
        for (sample& value : d_samples)
            value += sample{noise(random), noise(random)};
    }

    void receive()
    {
        receiver whole(
            d_settings, d_max_iterations, [](const burst_news&) {},
            [this](const block_report& report) { count(report); });
        for (size_t taken = 0; taken < d_samples.size();) {
            if (whole.has_room())
                taken += whole.push(&d_samples[taken], d_samples.size() - taken);
            else
                whole.work();
        }
        for (whole.finish(); !whole.has_ended();)
            whole.work();
    }

    void count(const block_report& report)
    {
        if (report.what != block_report::kind::bytes)
            return;
        const bool is_frame = report.block > 0;
        if (is_frame && (report.decoding.success || report.decoding.iterations > 0)) {
            ++d_counts.decoded;
            d_counts.iterations += report.decoding.iterations;
        }
        if (!report.decoding.success)
            return;
        if (report.place + report.length > d_payload.size() ||
            !std::equal(report.data, report.data + report.length, &d_payload[report.place])) {
            ++d_counts.undetected;
            return;
        }
        d_counts.frame_errors -= is_frame ? 1 : 0;
        d_counts.delivered_bits += 8.0 * static_cast<double>(report.length);
    }

    modem_settings d_settings;
    double d_noise;
    bool d_at_fixed_gain;
    int d_max_iterations;
    burst_writer d_bursts;
    std::vector<uint8_t> d_payload;
    std::vector<sample> d_samples;
    trial d_counts;
};

} // namespace

std::unique_ptr<experiment> air_experiment(const qam_format::sptr& format, double snr_db,
                                           bool at_fixed_gain, int max_iterations)
{
    constexpr size_t longest_chain = 1 << 22; // each thread holds the samples of a whole burst
    require(format->chain_symbols() <= longest_chain, "a chain of ", format->chain_symbols(),
            " symbols is past the limit of ", longest_chain,
            " for simulating the modem; use fewer blocks");
    return std::make_unique<qam_burst>(format, snr_db, at_fixed_gain, max_iterations);
}

} // namespace gr::shaping
