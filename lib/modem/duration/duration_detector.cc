// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/duration/duration_detector.h"

#include <algorithm>
#include <cmath>

namespace gr::shaping {
namespace {

// Symbols per backward run, and those after them that it starts from.
constexpr size_t window = 768;
constexpr size_t run_in = 128;

// No state or branch is ever impossible, and the product of three is still a normal float.
constexpr float least = 1e-12F;
// Nor is one chip certain.
constexpr float chip_doubt = 1e-4F;

// Folding in halves lets the compiler use vectors, which a running sum does not.
template <size_t size>
float sum_of(const std::array<float, size>& values)
{
    if constexpr (size == 1) {
        return values[0];
    } else {
        std::array<float, size / 2> half;
        for (size_t i = 0; i < size / 2; ++i)
            half[i] = values[i] + values[i + size / 2];
        return sum_of(half);
    }
}

template <size_t size>
void normalise(std::array<float, size>& values)
{
    const float scale = 1 / sum_of(values);
    for (float& value : values)
        value = value * scale + least;
}

} // namespace

duration_detector::duration_detector(const std::array<int, 2>& durations, size_t symbols,
                                     double usual_p_one, priors p_one_at)
    : d_p_one_at(std::move(p_one_at)), d_durations(durations),
      d_stride(d_durations[1] - d_durations[0]),
      d_reach(band / 2 * std::abs(d_stride) + waveform::longest_symbol), d_symbols(symbols),
      d_middle(d_reach), d_predictor(d_durations, static_cast<float>(usual_p_one))
{
    add_likelihoods({1, 1, 1, 1}, d_reach);
    d_forward[band / 2] = 1;
    d_stages.reserve(window + run_in);
}

void duration_detector::add_likelihoods(const std::array<float, 4>& by_phase, size_t count)
{
    for (size_t phase = 0; phase < 4; ++phase)
        d_chips[phase].resize(d_chips[phase].size() + count, by_phase[phase]);
}

// Each likelihood is divided by its expectation. Otherwise paths that are ahead in time, and so
// have seen more chips, could not be compared with those behind, and the band would lose the true
// one.
void duration_detector::push(const sample* chips, size_t count, std::vector<float>& llrs)
{
    if (d_done + d_stages.size() == d_symbols + waveform::tail_symbols)
        return;
    const size_t first = d_chips[0].size();
    add_likelihoods({}, count);
    for (size_t i = 0; i < count; ++i) {
        const float real = std::exp(std::clamp(chips[i].real(), -40.F, 40.F));
        const float imag = std::exp(std::clamp(chips[i].imag(), -40.F, 40.F));
        std::array<float, 4> by_phase{real, imag, 1 / real, 1 / imag};
        const float scale = 1 / sum_of(by_phase);
        for (float& likelihood : by_phase)
            likelihood = likelihood * scale + chip_doubt;
        d_predictor.normalise(by_phase);
        for (size_t phase = 0; phase < 4; ++phase)
            d_chips[phase][first + i] = by_phase[phase];
    }
    run_forward(llrs);
}

void duration_detector::finish(std::vector<float>& llrs)
{
    add_likelihoods({1, 1, 1, 1}, 3 * d_reach);
    run_forward(llrs);
    run_backward(std::min(d_stages.size(), d_symbols - d_done), llrs);
}

void duration_detector::run_forward(std::vector<float>& llrs)
{
    const size_t starts = d_chips[0].size() - waveform::longest_symbol;
    for (const int symbol : {0, 1}) {
        for (size_t phase = 0; phase < 4; ++phase) {
            std::vector<float>& runs = d_runs[symbol][phase];
            const size_t first = runs.size();
            runs.resize(starts, 1);
            for (int chip = 0; chip < d_durations[symbol]; ++chip)
                for (size_t i = first; i < starts; ++i)
                    runs[i] = runs[i] * d_chips[phase][i + chip] + least;
        }
    }
    while (d_middle + d_reach < starts &&
           d_done + d_stages.size() < d_symbols + waveform::tail_symbols) {
        step_forward();
        if (d_stages.size() == window + run_in)
            run_backward(window, llrs);
    }
    const size_t spent = d_middle - d_reach;
    if (spent < 8 * d_reach)
        return;
    for (auto* tables : {&d_chips, &d_runs[0], &d_runs[1]})
        for (std::vector<float>& table : *tables)
            table.erase(table.begin(), table.begin() + spent);
    d_middle -= spent;
}

void duration_detector::step_forward()
{
    const size_t index = d_done + d_stages.size();
    const unsigned phase = d_phases.next();
    stage& now = d_stages.emplace_back();
    now.forward = d_forward;
    now.p_one = index < d_symbols ? d_p_one_at(index) : 1e-4F;
    for (const int symbol : {0, 1}) {
        const float* runs = &d_runs[symbol][phase][d_middle] - d_stride * ptrdiff_t{band / 2};
        for (size_t j = 0; j < band; ++j, runs += d_stride)
            now.branch[symbol][j] = *runs;
    }

    std::array<float, band + 2> after_zero{}, after_one{};
    states drift;
    for (size_t j = 0; j < band; ++j) {
        after_zero[j] = now.forward[j] * now.branch[0][j] * (1 - now.p_one);
        after_one[j + 1] = now.forward[j] * now.branch[1][j] * now.p_one;
        const float place = static_cast<float>(static_cast<int>(j)) - (band + 1) / 2.F;
        drift[j] = place * after_zero[j] + (place + 1) * after_one[j + 1];
    }
    now.shifts = sum_of(drift) > 0;
    const size_t shift = now.shifts ? 1 : 0;
    for (size_t j = 0; j < band; ++j)
        d_forward[j] = after_zero[j + shift] + after_one[j + shift];
    normalise(d_forward);
    d_middle += d_durations[shift];
}

void duration_detector::run_backward(size_t final_stages, std::vector<float>& llrs)
{
    const size_t first = llrs.size();
    llrs.resize(first + final_stages);
    std::array<float, band + 2> backward{}; // with an impossible state at each end
    std::fill_n(backward.begin() + 1, band, 1.F);
    for (size_t i = d_stages.size(); i-- > 0;) {
        const stage& now = d_stages[i];
        const float* const next = &backward[now.shifts ? 0 : 1];
        states if_zero, if_one, before;
        for (size_t j = 0; j < band; ++j) {
            const float zero = now.branch[0][j] * next[j];
            const float one = now.branch[1][j] * next[j + 1];
            before[j] = zero * (1 - now.p_one) + one * now.p_one;
            if_zero[j] = now.forward[j] * zero;
            if_one[j] = now.forward[j] * one;
        }
        if (i < final_stages) // the symbol's own prior is in neither sum
            llrs[first + i] = std::log(std::clamp(sum_of(if_one) / sum_of(if_zero), 1e-9F, 1e9F));
        normalise(before);
        std::copy(before.begin(), before.end(), backward.begin() + 1);
    }
    d_stages.erase(d_stages.begin(), d_stages.begin() + final_stages);
    d_done += final_stages;
}

} // namespace gr::shaping
