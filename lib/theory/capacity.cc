// SPDX-License-Identifier: GPL-3.0-or-later
#include "theory/capacity.h"

#include "common/require.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::shaping {
namespace {

using vector = std::vector<double>;

double dot(const vector& a, const vector& b)
{
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

// Sends the symbol that has `after` combinations of symbols behind it through the channel.
vector pass_symbol(const discrete_channel& channel, const vector& pmf, size_t after)
{
    const size_t inputs = channel.transition.size();
    const size_t outputs = channel.transition[0].size();
    const size_t before = pmf.size() / inputs / after;
    vector result(before * outputs * after);
    for (size_t b = 0; b < before; ++b)
        for (size_t x = 0; x < inputs; ++x)
            for (size_t y = 0; y < outputs; ++y)
                for (size_t a = 0; a < after; ++a)
                    result[(b * outputs + y) * after + a] +=
                        channel.transition[x][y] * pmf[(b * inputs + x) * after + a];
    return result;
}

struct estimate {
    vector pmf;
    vector score; // per input: the divergence of its outputs from all outputs, per duration
    double lower; // the rate of this pmf
    double upper; // no pmf has a higher rate than the best score
};

estimate rate_of(const discrete_channel& channel, vector pmf)
{
    const vector output = pass_symbol(channel, pmf, 1);
    vector score(pmf.size());
    double information = 0;
    for (size_t x = 0; x < pmf.size(); ++x) {
        double divergence = 0;
        for (size_t y = 0; y < output.size(); ++y)
            if (const double h = channel.transition[x][y]; h > 0 && output[y] > 0)
                divergence += h * std::log2(h / output[y]);
        information += pmf[x] * divergence;
        score[x] = divergence / channel.durations[x];
    }
    const double lower = information / dot(pmf, channel.durations);
    const double upper = *std::max_element(score.begin(), score.end());
    return {std::move(pmf), std::move(score), lower, upper};
}

vector reweigh(const estimate& from, double step)
{
    vector pmf = from.pmf;
    for (size_t x = 0; x < pmf.size(); ++x) // the floor lets an input come back
        pmf[x] = std::max(pmf[x] * std::exp2(step * (from.score[x] - from.upper)), 1e-30);
    const double sum = std::accumulate(pmf.begin(), pmf.end(), 0.0);
    for (double& p : pmf)
        p /= sum;
    return pmf;
}

} // namespace

void check_durations(const vector& durations)
{
    for (const double duration : durations)
        require(duration > 0 && std::isfinite(duration), "a duration is ", duration,
                "; durations must be positive and finite");
}

double entropy(const vector& pmf)
{
    double sum = 0;
    for (const double p : pmf)
        if (p > 0)
            sum -= p * std::log2(p);
    return sum;
}

vector marginal(const vector& block_pmf, size_t alphabet, size_t block_length)
{
    vector pmf(alphabet);
    for (size_t block = 0; block < block_pmf.size(); ++block)
        for (size_t place = 0, rest = block; place < block_length; ++place, rest /= alphabet)
            pmf[rest % alphabet] += block_pmf[block];
    for (double& p : pmf)
        p /= static_cast<double>(block_length);
    return pmf;
}

double block_information(const discrete_channel& channel, const vector& block_pmf,
                         size_t block_length)
{
    const size_t inputs = channel.transition.size();
    vector output = block_pmf;
    for (size_t after = block_pmf.size() / inputs; after > 0; after /= inputs)
        output = pass_symbol(channel, output, after);
    vector noise;
    for (const vector& row : channel.transition)
        noise.push_back(entropy(row));
    return entropy(output) - static_cast<double>(block_length) *
                                 dot(marginal(block_pmf, inputs, block_length), noise);
}

// Jimbo and Kunisawa's iteration. Its step, the shortest duration, always gains but crawls on
// very noisy channels, so a longer one is taken for as long as that gains too.
optimum find_capacity(const discrete_channel& channel)
{
    const size_t inputs = channel.transition.size();
    const double safe_step = *std::min_element(channel.durations.begin(), channel.durations.end());
    estimate best = rate_of(channel, vector(inputs, 1.0 / static_cast<double>(inputs)));
    double step = safe_step;
    for (int round = 0; round < 100000 && best.upper - best.lower > 1e-10 * best.upper; ++round) {
        estimate next = rate_of(channel, reweigh(best, step));
        if (next.lower > best.lower || step == safe_step) {
            best = std::move(next);
            step *= 1.5;
        } else {
            step = std::max(safe_step, step / 4);
        }
    }
    return {std::max(best.lower, 0.0), best.pmf};
}

} // namespace gr::shaping
