// SPDX-License-Identifier: GPL-3.0-or-later
#include "theory/discrete_channel.h"

#include "common/require.h"

#include <cmath>
#include <numeric>

namespace gr::shaping {
namespace {

using vector = std::vector<double>;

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

} // namespace

double dot(const vector& a, const vector& b)
{
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

discrete_channel checked_channel(discrete_channel channel)
{
    auto& rows = channel.transition;
    require(rows.size() >= 2, "a channel needs a row for each of at least two inputs");
    require(channel.durations.size() == rows.size(), "there are ", channel.durations.size(),
            " durations for ", rows.size(), " inputs");
    check_durations(channel.durations);
    for (size_t x = 0; x < rows.size(); ++x) {
        require(rows[x].size() == rows[0].size(), "input ", x, " has ", rows[x].size(),
                " outputs, but input 0 has ", rows[0].size());
        const double sum = std::accumulate(rows[x].begin(), rows[x].end(), 0.0);
        require(std::abs(sum - 1) <= 0.0101, "the probabilities of input ", x, " add up to ", sum,
                ", not 1; a row is an input");
        for (double& p : rows[x]) {
            require(p >= 0, "input ", x, " has the probability ", p);
            p /= sum;
        }
    }
    return channel;
}

vector output_pmf(const discrete_channel& channel, const vector& pmf)
{
    return pass_symbol(channel, pmf, 1);
}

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

} // namespace gr::shaping
