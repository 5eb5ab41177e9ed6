// SPDX-License-Identifier: GPL-3.0-or-later
#include "theory/gains.h"

#include "common/require.h"

#include <cmath>

namespace gr::shaping {
namespace {

struct per_symbol {
    double information;
    double duration;
};

per_symbol measure(const discrete_channel& channel, const symbol_source& source)
{
    const auto length = static_cast<double>(source.block_length);
    const auto pmf = marginal(source.block_pmf, channel.durations.size(), source.block_length);
    // Too many output blocks to list: take what a decoder of single symbols gets, a lower bound.
    if (source.block_length > 1 && std::pow(channel.transition[0].size(), length) > 1 << 22)
        return measure(channel, {pmf, 1, source.rate});
    // What a matcher carries short of the entropy of its pmf is lost to the mutual information too.
    const double rate_loss = entropy(source.block_pmf) / length - source.rate;
    return {block_information(channel, source.block_pmf, source.block_length) / length - rate_loss,
            dot(pmf, channel.durations)};
}

symbol_source uniform_source(const discrete_channel& channel)
{
    const size_t inputs = channel.durations.size();
    const auto count = static_cast<double>(inputs);
    return {std::vector<double>(inputs, 1 / count), 1, std::log2(count)};
}

gains gains_of(double capacity, const per_symbol& sent, double payload)
{
    require(capacity > 1e-12,
            "the channel has no capacity: its output tells nothing of the inputs that may be sent");
    return {sent.information / sent.duration / capacity, payload / sent.information,
            payload / sent.duration};
}

} // namespace

gains bootstrap_gains(const discrete_channel& channel, const symbol_source& source,
                      double code_rate, double capacity)
{
    const double check_bits = (1 / code_rate - 1) * uniform_source(channel).rate;
    return gains_of(capacity, measure(channel, source), source.rate - check_bits);
}

gains sparse_dense_gains(const discrete_channel& channel, const symbol_source& source,
                         double code_rate, double matched, double capacity)
{
    const per_symbol data = measure(channel, source);
    const per_symbol checks = measure(channel, uniform_source(channel));
    return gains_of(capacity,
                    {matched * data.information + (1 - matched) * checks.information,
                     matched * data.duration + (1 - matched) * checks.duration},
                    code_rate * source.rate);
}

gains uniform_gains(const discrete_channel& channel, double code_rate, double capacity)
{
    return sparse_dense_gains(channel, uniform_source(channel), code_rate, code_rate, capacity);
}

} // namespace gr::shaping
