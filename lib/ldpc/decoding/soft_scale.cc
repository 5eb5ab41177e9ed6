// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/decoding/soft_scale.h"

#include <array>
#include <cmath>
#include <cstring>

namespace gr::shaping {
namespace {

// Whole numbers keep the last digit of a machine's logarithm out of the result.
constexpr int one_bit = 4096;

constexpr int steps_per_nat = 32;

// The entropy of a bit, by step_of() its LLR.
const int16_t* doubt_table()
{
    static const auto table = [] {
        std::array<int16_t, 16 * steps_per_nat> entropy{};
        for (size_t i = 0; i < entropy.size(); ++i) {
            const double p = 1 / (1 + std::exp((static_cast<double>(i) + 0.5) / steps_per_nat));
            entropy[i] = static_cast<int16_t>(
                std::lround(-one_bit * (p * std::log2(p) + (1 - p) * std::log2(1 - p))));
        }
        return entropy;
    }();
    return table.data();
}

// The bits of a magnitude are in the order of its value, and the minimum of those vectorises.
int step_of(float llr)
{
    constexpr int32_t largest = 0x417fffff; // just below 16
    int32_t word = 0;
    std::memcpy(&word, &llr, sizeof word);
    word = std::min(word & INT32_MAX, largest);
    std::memcpy(&llr, &word, sizeof word);
    return static_cast<int>(llr * steps_per_nat);
}

// The doubt per soft bit at which decoding starts to work, if `redundancy` check bits come on each.
// Gaussian LLRs of deviation s leave the doubt 1 - (1 - 2^(-a s^2b))^c, by the fit of Brännström,
// Rasmussen and Grant. s^2 grows with the SNR, so a and s cancel.
double doubt_at_limit(double redundancy, double gap_db)
{
    constexpr double b = 0.8935;
    constexpr double c = 1.1064;
    const double at_capacity = 1 - std::pow(1 - std::min(redundancy, 0.98), 1 / c);
    return 1 - std::pow(1 - std::pow(at_capacity, std::pow(10, b * gap_db / 10)), c);
}

size_t soft_bits(const code_structure& code, const soft_frame& frame)
{
    return frame.checks != nullptr ? code.k : code.matrix.sent();
}

// Steps of the golden ratio meet no period of a constellation or an interleaver.
size_t scattered(size_t index, size_t count)
{
    return uint64_t{static_cast<uint32_t>(index * 0x9e3779b9U)} * count >> 32;
}

using sample = std::vector<std::pair<float, float>>; // soft bits, each with its prior

// Padding and other known bits often come as a large number instead of infinity. Gives the lowest
// magnitude above a whole octave that holds no soft bit, or infinity. Below it must lie about as
// many as there are check bits, since fewer would rather be erasures among ordinary soft bits.
float start_of_outliers(const sample& open, double check_bits)
{
    std::array<uint16_t, 256> octaves{};
    for (const auto& [llr, prior] : open) {
        uint32_t word = 0;
        std::memcpy(&word, &llr, sizeof word);
        ++octaves[word >> 23 & 0xff];
    }
    size_t below = octaves[0];
    bool past_gap = false;
    for (int octave = 1; octave < 255; ++octave) {
        if (octaves[octave] == 0)
            past_gap = below > octaves[0] && static_cast<double>(below) > 0.9 * check_bits;
        else if (past_gap)
            return std::ldexp(1.F, octave - 127);
        below += octaves[octave];
    }
    return INFINITY;
}

// From those of the samples that are not known, which stand for `unknown` soft bits.
scale_estimate fit_scale(const code_structure& code, const sample& open, double unknown,
                         float prior_llr)
{
    double sum = 0;
    size_t leaning = 0;
    for (const auto& [llr, prior] : open) {
        sum += std::abs(llr);
        leaning += llr != 0 ? 1 : 0;
    }
    if (leaning == 0)
        return {};
    const int16_t* const table = doubt_table();
    std::vector<int> steps(open.size());
    const auto doubt = [&](double scale) {
        std::transform(open.begin(), open.end(), steps.begin(),
                       [by = static_cast<float>(scale)](const auto& bit) {
                           return step_of(by * bit.first + bit.second);
                       });
        int total = 0;
        for (const int step : steps)
            total += table[step];
        return total / static_cast<double>(one_bit * open.size());
    };

    const double redundancy = static_cast<double>(code.matrix.sent() - code.k) / unknown;
    const double target = doubt_at_limit(redundancy, code.gap_db + 28 / std::sqrt(unknown));
    // From a mean magnitude that still outweighs the prior, up to certainty.
    const double unit = std::clamp(static_cast<double>(leaning) / sum, 1e-36, 1e36);
    double low = unit * (0.4 + std::abs(prior_llr));
    double high = std::max(low, unit * 24);
    for (int step = 0; step < 8; ++step) {
        const double middle = std::sqrt(low * high);
        (doubt(middle) > target ? low : high) = middle;
    }
    const double margin = 0.02 + 3 / std::sqrt(unknown); // for the sample, and for a lucky frame
    return {static_cast<float>(std::sqrt(low * high)), doubt(1) > redundancy + margin};
}

} // namespace

scale_estimate estimate_scale(const code_structure& code, const soft_frame& frame)
{
    constexpr size_t most_samples = 4096;
    const size_t count = soft_bits(code, frame);
    const size_t samples = std::min(count, most_samples);
    sample open;
    open.reserve(samples);
    for (size_t i = 0; i < samples; ++i) {
        const size_t place = samples == count ? i : scattered(i, count);
        const float llr = std::isnan(frame.llr(place)) ? 0 : frame.llr(place);
        if (!std::isinf(llr))
            open.emplace_back(llr, place < code.k ? frame.prior_llr : 0);
    }
    const auto fit = [&](const sample& part) {
        return fit_scale(code, part,
                         static_cast<double>(count) * static_cast<double>(part.size()) / samples,
                         frame.prior_llr);
    };

    const float outlier =
        start_of_outliers(open, static_cast<double>(code.matrix.sent() - code.k) * samples / count);
    if (std::isfinite(outlier)) {
        sample rest;
        std::copy_if(open.begin(), open.end(), std::back_inserter(rest),
                     [&](const auto& bit) { return std::abs(bit.first) < outlier; });
        // They count as known only if they are, at the scale of the rest.
        constexpr float certain = 16;
        if (const scale_estimate found = fit(rest); found.scale * outlier > certain)
            return found;
    }
    return fit(open);
}

// True LLRs of a low rate are small too. So it takes more of them, and they must leave more doubt
// than the check bits can settle.
bool looks_faint(const code_structure& code, const soft_frame& frame)
{
    const size_t count = soft_bits(code, frame);
    const size_t checks = code.matrix.sent() - code.k;
    const size_t samples = std::min<size_t>(16 * code.matrix.sent() / code.k, 128);
    const int16_t* const table = doubt_table();
    size_t doubt = 0;
    for (size_t i = 0; i < samples; ++i) {
        const size_t column = scattered(i, count);
        const float llr = std::isnan(frame.llr(column)) ? 0 : frame.llr(column);
        if (std::abs(llr) > 2)
            return false;
        doubt += table[step_of(llr + (column < code.k ? frame.prior_llr : 0))];
    }
    return doubt * count > one_bit * samples * checks;
}

bool look_alike(const code_structure& code, const soft_frame& frame)
{
    constexpr size_t pairs = 8;
    const size_t last = soft_bits(code, frame) - 1;
    size_t same = 0;
    for (size_t i = 0; i < pairs && i < last; ++i)
        same += std::abs(frame.llr(last - i)) == std::abs(frame.llr(last - i - 1)) ? 1 : 0;
    return 2 * same >= pairs;
}

} // namespace gr::shaping
