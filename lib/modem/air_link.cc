// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/air_link.h"

#include <gnuradio/shaping/link_choice.h>

#include "common/require.h"
#include "framing/chain_layout.h"
#include "modem/duration/duration_chips.h"
#include "modem/duration/duration_detector.h"
#include "theory/doubt.h"

#include <boost/random/normal_distribution.hpp>

namespace gr::shaping {
namespace {

// For what the synchroniser loses, and for errors that come in runs.
constexpr double margin_db = 0.2;
// Below this, bursts' headers get lost.
constexpr double lowest_snr_db = -4;

// H(X|Y) of symbols behind the detector, from a seeded run.
double doubt_behind_detector(double snr_db, const std::array<int, 2>& durations, double p_one)
{
    constexpr size_t count = 200000;
    random_bits random(6);
    std::vector<uint8_t> symbols(count);
    for (uint8_t& symbol : symbols)
        symbol = static_cast<double>(random() >> 11) < p_one * 0x1p53 ? 1 : 0;
    duration_chips chips(durations, symbols);
    duration_detector detector(durations, count, p_one,
                               [=](size_t) { return static_cast<float>(p_one); });
    const auto snr = static_cast<float>(std::pow(10, snr_db / 10));
    boost::random::normal_distribution<float> noise(0, std::sqrt(2 * snr));
    std::vector<float> llrs;
    std::array<sample, waveform::payload_chips> soft;
    for (size_t left = waveform::body_segments(durations, count,
                                               std::count(symbols.begin(), symbols.end(), 1));
         left > 0; --left) {
        for (sample& chip : soft)
            chip = 2 * snr * chips() + sample{noise(random), noise(random)};
        detector.push(soft.data(), soft.size(), llrs);
    }
    detector.finish(llrs);
    llrs.resize(count);
    double sum = 0;
    for (size_t i = 0; i < count; ++i)
        sum += std::log2(
            1 + std::exp((symbols[i] != 0 ? -1 : 1) * (llrs[i] + std::log(p_one / (1 - p_one)))));
    return sum / count;
}

// BPSK that leaves as much doubt, in steps of a twentieth of a decibel.
channel_model::sptr like_the_air(double snr_db, const std::array<int, 2>& durations, double p_one)
{
    // Even a strong signal has rare runs of errors, from a phase that jumps or from a click.
    constexpr double least_doubt = 0.004;
    const double bits =
        std::max(doubt_behind_detector(snr_db - margin_db, durations, p_one), least_doubt);
    const auto channel = [&](int step) {
        return channel_model::bpsk(
            step / 20.0, {static_cast<double>(durations[0]), static_cast<double>(durations[1])});
    };
    int low = -400;
    for (int high = 400; high - low > 1;) {
        const int middle = (low + high) / 2;
        (doubt_of(channel(middle)->matrix(), p_one).bits > bits ? low : high) = middle;
    }
    return channel(low);
}

} // namespace

// An outage costs the block in which it starts, and the rest of the chain in which it ends.
chain_format::sptr with_short_bursts(const modem_settings& settings, double chip_rate)
{
    const chain_format& format = *settings.format;
    if (format.version() == 1 || format.layout().bootstraps())
        return settings.format;
    const auto [zero, one] = settings.durations;
    const bool qam = format.is_qam();
    const double block_chips =
        static_cast<double>(format.layout().symbols(1)) * waveform::segment_chips *
        (qam ? 0.5 / waveform::qam_payload_chips
             : (zero + format.p_one() * (one - zero)) / waveform::payload_chips);
    // QAM's header is too short to count as a block.
    const double blocks =
        std::max((chip_rate / 2 - 2 * waveform::overhead_chips) / block_chips - 1, 1.0) +
        (qam ? 1 : 0);
    return blocks >= format.blocks() ? settings.format
                                     : format.with_blocks(static_cast<size_t>(blocks));
}

link_choice choose_air_link(double snr_db, const std::array<int, 2>& durations, link_wishes wishes)
{
    check_durations(durations);
    require(snr_db >= lowest_snr_db && snr_db <= 100, "Ec/N0 is ", snr_db,
            " dB; the modem works from ", lowest_snr_db, " to 100");
    wishes.scheme = wishes.scheme.value_or("bootstrap");
    const bool is_uniform = wishes.scheme == "uniform";
    if (!wishes.max_chain && !wishes.blocks)
        wishes.max_chain = wishes.scheme == "bootstrap" ? 1 << 20 : marker_symbols + 3 * 16200;
    const double level_db = std::min(snr_db, 12.0);
    // The detector's errors depend on the share of ones, which depends on them.
    double p_one =
        is_uniform ? 0.5 : wishes.p_one.value_or(like_the_air(level_db, durations, 0.5)->p_one());
    if (!is_uniform && !wishes.p_one) {
        p_one = choose_link(*like_the_air(level_db, durations, p_one), wishes)
                    .format->matcher()
                    ->target_p_one();
        wishes.p_one = p_one;
    }
    link_choice choice = choose_link(*like_the_air(level_db, durations, p_one), wishes);
    choice.goodput *= double{waveform::payload_chips} / waveform::segment_chips;
    return choice;
}

} // namespace gr::shaping
