// SPDX-License-Identifier: GPL-3.0-or-later
// Jimbo and Kunisawa's iteration, with Blahut's tilt for a cost limit.
#include "theory/capacity.h"

#include "common/require.h"

#include <boost/math/tools/toms748_solve.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::shaping {
namespace {

using vector = std::vector<double>;

struct estimate {
    vector pmf;
    vector score; // per input: the divergence of its outputs from all outputs, per duration
    double rate;
};

class search
{
public:
    search(const discrete_channel& channel, vector excess)
        : d_channel(channel), d_excess(std::move(excess))
    {
        for (const vector& row : channel.transition)
            d_noise.push_back(entropy(row));
    }

    // The shortest duration is a step that always gains, but crawls on very noisy channels. So a
    // longer one is taken for as long as that gains too.
    optimum run() const
    {
        const vector& durations = d_channel.durations;
        const double safe_step = *std::min_element(durations.begin(), durations.end());
        double step = safe_step;
        double price = 0;
        estimate best = rate_of(within_budget(vector(durations.size(), 0), price));
        double upper = bound(best, 0);
        for (int round = 0; round < 100000 && upper - best.rate > 1e-10 * upper + 1e-15; ++round) {
            vector log_weights(durations.size());
            for (size_t x = 0; x < durations.size(); ++x) // the floor lets an input come back
                log_weights[x] = std::log2(std::max(best.pmf[x], 1e-30)) + step * best.score[x];
            estimate next = rate_of(within_budget(log_weights, price));
            upper = std::min(upper, bound(best, price / step));
            if (next.rate > best.rate || step == safe_step) {
                best = std::move(next);
                step = std::min(1.5 * step, 1e12 * safe_step);
            } else {
                step = std::max(safe_step, step / 4);
            }
        }
        const auto is_negligible = [](double p) { return p < 1e-9; };
        std::replace_if(best.pmf.begin(), best.pmf.end(), is_negligible, 0.0);
        return {std::max(best.rate, 0.0), normalised(best.pmf)};
    }

private:
    static vector normalised(vector weights)
    {
        const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
        for (double& weight : weights)
            weight /= sum;
        return weights;
    }

    estimate rate_of(vector pmf) const
    {
        vector surprise = output_pmf(d_channel, pmf);
        for (double& y : surprise)
            y = -std::log2(std::max(y, 1e-300));
        vector score(pmf.size());
        double information = 0;
        for (size_t x = 0; x < pmf.size(); ++x) {
            const double divergence = dot(d_channel.transition[x], surprise) - d_noise[x];
            information += pmf[x] * divergence;
            score[x] = divergence / d_channel.durations[x];
        }
        const double rate = information / dot(pmf, d_channel.durations);
        return {std::move(pmf), std::move(score), rate};
    }

    // At any price, no pmf within the budget has a higher rate than the best score less its cost.
    double bound(const estimate& from, double price) const
    {
        const vector scores = charged(from.score, price);
        return *std::max_element(scores.begin(), scores.end());
    }

    vector charged(vector values, double price) const
    {
        for (size_t x = 0; x < values.size(); ++x)
            values[x] -= price * d_excess[x] / d_channel.durations[x];
        return values;
    }

    // Finds the lowest price on cost that brings the weights within the budget.
    vector within_budget(const vector& log_weights, double& price) const
    {
        const auto pmf_at = [&](double tried) {
            vector weights = charged(log_weights, tried);
            const double most = *std::max_element(weights.begin(), weights.end());
            for (double& weight : weights)
                weight = std::exp2(weight - most);
            return normalised(std::move(weights));
        };
        const auto excess_at = [&](double tried) { return dot(pmf_at(tried), d_excess); };
        if (excess_at(0) <= 0) {
            price = 0;
        } else {
            double enough = price > 0 ? price : 1;
            while (excess_at(enough) > 0)
                enough *= 2;
            std::uintmax_t evaluations = 100;
            price = boost::math::tools::toms748_solve(excess_at, 0.0, enough,
                                                      boost::math::tools::eps_tolerance<double>(48),
                                                      evaluations)
                        .second;
        }
        return pmf_at(price);
    }

    const discrete_channel& d_channel;
    vector d_excess; // cost over the budget, in units of the range of the costs
    vector d_noise;  // the entropy of each row
};

} // namespace

optimum find_capacity(const discrete_channel& channel, const vector& costs, double budget)
{
    vector excess(channel.durations.size());
    if (!costs.empty()) {
        require(costs.size() == excess.size(), "there are ", costs.size(), " costs for ",
                excess.size(), " inputs");
        for (const double cost : costs)
            require(std::abs(cost) < 1e100, "a cost is ", cost, "; costs must be finite");
        const auto [least, most] = std::minmax_element(costs.begin(), costs.end());
        require(budget >= *least, "the budget is ", budget, ", below the lowest cost, ", *least);
        // A budget of just the lowest cost would take an infinite price.
        for (size_t x = 0; x < costs.size() && budget < *most; ++x)
            excess[x] = (costs[x] - budget) / (*most - *least) - 1e-14;
    }
    return search(channel, std::move(excess)).run();
}

} // namespace gr::shaping
