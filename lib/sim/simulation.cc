// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/simulation.h"

#include <boost/math/special_functions/beta.hpp>

#include <atomic>
#include <future>

namespace gr::shaping {

simulation::simulation(const std::function<std::unique_ptr<experiment>()>& make, int threads)
    : d_workers(std::max(threads, 1))
{
    std::generate(d_workers.begin(), d_workers.end(), make);
}

std::vector<trial> simulation::run(uint64_t seed, uint64_t first, uint64_t stride, size_t count)
{
    std::vector<trial> trials(count);
    std::atomic<size_t> next{0};
    const auto work = [&](experiment* worker) {
        const size_t batch = std::clamp<size_t>(count / d_workers.size(), 1, worker->batch_size());
        std::vector<random_bits> randoms;
        for (size_t start = 0; (start = next.fetch_add(batch)) < count; randoms.clear()) {
            for (size_t i = start; i < std::min(start + batch, count); ++i)
                randoms.emplace_back(seed, first + i * stride);
            worker->run_batch(randoms.data(), randoms.size(), &trials[start]);
        }
    };
    std::vector<std::future<void>> others;
    for (size_t i = 1; i < d_workers.size(); ++i)
        others.push_back(std::async(std::launch::async, work, d_workers[i].get()));
    work(d_workers[0].get());
    for (auto& other : others)
        other.get();
    return trials;
}

std::pair<double, double> binomial_interval(double successes, double trials)
{
    const double failures = trials - successes;
    return {successes > 0 ? boost::math::ibeta_inv(successes, failures + 1, 0.025) : 0,
            failures > 0 ? boost::math::ibeta_inv(successes + 1, failures, 0.975) : 1};
}

} // namespace gr::shaping
