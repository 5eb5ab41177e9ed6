// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/air_link.h"

#include <gnuradio/shaping/link_choice.h>

#include "coding/qam_mode.h"
#include "common/decibels.h"
#include "common/require.h"
#include "framing/chain_layout.h"
#include "ldpc/code_structure.h"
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
// The same two for QAM, whose lock needs more.
constexpr double qam_margin_db = 0.3;
constexpr double lowest_qam_snr_db = -2.5;

// The LLRs of `symbols`, with perfect synchronisation.
std::vector<float> behind_detector(const std::vector<uint8_t>& symbols, double snr_db,
                                   const std::array<int, 2>& durations, double p_one,
                                   duration_detector::priors p_one_at, random_bits& random)
{
    duration_chips chips(durations, symbols);
    duration_detector detector(durations, symbols.size(), p_one, std::move(p_one_at));
    const auto snr = static_cast<float>(power_ratio(snr_db));
    boost::random::normal_distribution<float> noise(0, std::sqrt(2 * snr));
    std::vector<float> llrs;
    std::array<sample, waveform::payload_chips> soft;
    for (size_t left = waveform::body_segments(durations, symbols.size(),
                                               std::count(symbols.begin(), symbols.end(), 1));
         left > 0; --left) {
        for (sample& chip : soft)
            chip = 2 * snr * chips() + sample{noise(random), noise(random)};
        detector.push(soft.data(), soft.size(), llrs);
    }
    detector.finish(llrs);
    llrs.resize(symbols.size());
    return llrs;
}

// H(X|Y) of symbols behind the detector, from a seeded run.
double doubt_behind_detector(double snr_db, const std::array<int, 2>& durations, double p_one)
{
    constexpr size_t count = 200000;
    random_bits random(6);
    std::vector<uint8_t> symbols(count);
    for (uint8_t& symbol : symbols)
        symbol = static_cast<double>(random() >> 11) < p_one * 0x1p53 ? 1 : 0;
    const std::vector<float> llrs = behind_detector(
        symbols, snr_db, durations, p_one, [=](size_t) { return static_cast<float>(p_one); },
        random);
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

// Seeded codewords of one kind, through the noise of the air and the decoder.
class word_trial
{
public:
    word_trial(const modem_settings& settings, const block_codec& codec, bool known_checks)
        : d_matcher(*settings.format->matcher()), d_durations(settings.durations), d_codec(codec),
          d_known_checks(known_checks),
          d_reader(codec.mode()->reader(d_meter, bp_decoder::default_iterations))
    {
    }

    // Short codes have a wide waterfall, so they get more words.
    bool passes(double snr_db)
    {
        constexpr size_t bits = 120000;
        constexpr size_t most_words = 200;
        random_bits random(7);
        for (size_t left = std::min(divide_up(bits, d_codec.code()->n()), most_words); left > 0;
             --left)
            if (!decodes_word(snr_db, random))
                return false;
        return true;
    }

private:
    bool decodes_word(double snr_db, random_bits& random)
    {
        const ldpc_code& code = *d_codec.code();
        std::vector<uint8_t> body(d_codec.body_bytes()), data, word(code.n());
        random.fill(body.data(), body.size());
        std::vector<uint8_t> packed = d_codec.seal(body.data(), 0);
        append_unpacked(packed.data(), code.k(), data);
        symbol_row sent;
        if (d_known_checks) {
            code.check_bits(data.data(), word.data());
            d_codec.mode()->map_plain(packed.data(), code.k(), sent);
        } else {
            code.encode(data.data(), word.data());
            packed = packed_buffer(code.n());
            pack_bits(word.data(), code.n(), packed.data());
            d_codec.mode()->map(packed.data(), sent);
        }
        const observation_buffer heard = std::visit(
            [&](auto& symbols) { return through_air(std::move(symbols), snr_db, random); }, sent);
        return d_reader
            ->read(heard.view(), d_known_checks ? word.data() : nullptr,
                   [&](const uint8_t* bits) { return std::equal(data.begin(), data.end(), bits); })
            .success;
    }

    observation_buffer through_air(const std::vector<uint8_t>& symbols, double snr_db,
                                   random_bits& random) const
    {
        const auto p_one = static_cast<float>(d_matcher.p_one());
        const auto p_one_at = [&](size_t place) {
            const bool is_data =
                d_known_checks || d_codec.code()->structure().carries_data(place % symbols.size());
            return is_data ? p_one : 0.5F;
        };
        return {behind_detector(symbols, snr_db - margin_db, d_durations, p_one, p_one_at, random),
                {},
                {}};
    }

    observation_buffer through_air(std::vector<sample> symbols, double snr_db, random_bits& random)
    {
        d_meter.given_noise = noise_at(snr_db - qam_margin_db);
        boost::random::normal_distribution<float> noise(
            0, static_cast<float>(std::sqrt(*d_meter.given_noise / 2)));
        for (sample& symbol : symbols)
            symbol += sample{noise(random), noise(random)};
        return {{}, std::move(symbols), {}};
    }

    const matcher& d_matcher;
    std::array<int, 2> d_durations;
    const block_codec& d_codec;
    bool d_known_checks;
    level_meter d_meter;
    std::unique_ptr<mode_reader> d_reader;
};

// To a tenth of a decibel, and no less than `low_db`.
double threshold_db(word_trial& trial, double low_db)
{
    constexpr double highest_db = 45;
    // A word that fails takes far longer than one that passes, so the search comes from above.
    double high_db = highest_db;
    while (high_db - low_db > 0.1) {
        const double next_db = high_db - (high_db - low_db) / 3;
        (trial.passes(next_db) ? high_db : low_db) = next_db;
    }
    return high_db;
}

} // namespace

double needed_snr_db(const modem_settings& settings)
{
    const chain_layout& layout = settings.format->layout();
    word_trial plain(settings, layout.plain, layout.bootstraps());
    if (settings.qam() != nullptr)
        return threshold_db(plain, lowest_qam_snr_db);
    const double plain_db = threshold_db(plain, lowest_snr_db);
    word_trial ur(settings, layout.ur, false);
    return ur.passes(plain_db) ? plain_db : threshold_db(ur, plain_db);
}

// An outage costs the block in which it starts, and the rest of the chain in which it ends.
chain_format::sptr with_short_bursts(const modem_settings& settings, double chip_rate)
{
    const chain_format& format = *settings.format;
    if (format.version() == 1 || format.layout().bootstraps())
        return settings.format;
    const auto [zero, one] = settings.durations;
    const bool qam = settings.qam() != nullptr;
    const double block_chips =
        static_cast<double>(format.layout().symbols(1)) * waveform::segment_chips *
        (qam ? 1.0 / waveform::qam_payload_chips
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
