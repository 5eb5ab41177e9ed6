// SPDX-License-Identifier: GPL-3.0-or-later
#include "matching/ghc.h"

#include <gnuradio/shaping/matcher.h>

#include "common/require.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <queue>

namespace gr::shaping {
namespace {

constexpr size_t max_blocks = 1 << 16;

// Lengths may be exchanged among equal weights. Sorting them removes the trace of how ties fell.
void settle_ties(const std::vector<double>& weights, std::vector<int>& lengths)
{
    std::vector<size_t> order(weights.size());
    std::iota(order.rbegin(), order.rend(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](size_t a, size_t b) { return weights[a] > weights[b]; });
    std::vector<unsigned> sorted(lengths.begin(), lengths.end()); // never_sent becomes the largest
    std::sort(sorted.begin(), sorted.end());
    for (size_t i = 0; i < order.size(); ++i)
        lengths[order[i]] = static_cast<int>(sorted[i]);
}

} // namespace

void check_pmf(const std::vector<double>& pmf)
{
    for (const double p : pmf)
        require(p >= 0 && std::isfinite(p), "a probability is ", p, "; it must be from 0 to 1");
    const double sum = std::accumulate(pmf.begin(), pmf.end(), 0.0);
    require(std::abs(sum - 1) < 1e-3, "the probabilities add up to ", sum, ", not to 1");
}

std::vector<int> ghc_lengths(const std::vector<double>& weights)
{
    constexpr size_t no_parent = SIZE_MAX;
    using node = std::pair<double, size_t>;
    std::priority_queue<node, std::vector<node>, std::greater<>> lightest;
    std::vector<size_t> parent(weights.size(), no_parent);
    for (size_t i = 0; i < weights.size(); ++i)
        if (weights[i] > 0)
            lightest.emplace(weights[i], i);

    while (lightest.size() > 1) {
        const node a = lightest.top();
        lightest.pop();
        const node b = lightest.top();
        if (b.first >= 4 * a.first)
            continue;
        lightest.pop();
        parent[a.second] = parent[b.second] = parent.size();
        lightest.emplace(2 * std::sqrt(a.first * b.first), parent.size());
        parent.push_back(no_parent);
    }

    std::vector<int> depth(parent.size(), never_sent);
    depth[lightest.top().second] = 0;
    for (size_t i = parent.size(); i-- > 0;)
        if (parent[i] != no_parent && depth[parent[i]] != never_sent)
            depth[i] = depth[parent[i]] + 1;
    depth.resize(weights.size());
    settle_ties(weights, depth);
    return depth;
}

std::vector<int> ghc_block_lengths(const std::vector<double>& symbol_pmf, int block_length)
{
    check_pmf(symbol_pmf);
    const size_t alphabet = symbol_pmf.size();
    require(block_length >= 1 && block_length <= 16, "block_length is ", block_length,
            "; it must be from 1 to 16");
    size_t blocks = 1;
    for (int place = 0; place < block_length; ++place) {
        blocks *= alphabet;
        require(blocks <= max_blocks, "block_length is ", block_length, "; with ", alphabet,
                " symbols it can be at most ", place);
    }

    // The pmf comes from logarithms, whose last digits differ between machines.
    std::vector<double> rounded = symbol_pmf;
    for (double& p : rounded)
        p = std::round(p * 0x1p16) * 0x1p-16;

    std::vector<double> weights(blocks, 1.0);
    std::vector<size_t> symbols(block_length);
    for (size_t block = 0; block < blocks; ++block) {
        size_t rest = block;
        for (size_t& symbol : symbols) {
            symbol = rest % alphabet;
            rest /= alphabet;
        }
        std::sort(symbols.begin(), symbols.end()); // permuted blocks must round alike
        for (const size_t symbol : symbols)
            weights[block] *= rounded[symbol];
    }
    return ghc_lengths(weights);
}

std::vector<double> dyadic_pmf(const std::vector<int>& lengths)
{
    std::vector<double> pmf;
    pmf.reserve(lengths.size());
    for (const int length : lengths)
        pmf.push_back(length == never_sent ? 0 : std::ldexp(1.0, -length));
    return pmf;
}

double mean_word_length(const std::vector<int>& lengths)
{
    return std::inner_product(lengths.begin(), lengths.end(), dyadic_pmf(lengths).begin(), 0.0);
}

std::vector<uint32_t> canonical_order(const std::vector<int>& lengths)
{
    std::vector<uint32_t> order;
    for (uint32_t i = 0; i < lengths.size(); ++i)
        if (lengths[i] != never_sent)
            order.push_back(i);
    std::stable_sort(order.begin(), order.end(),
                     [&](uint32_t a, uint32_t b) { return lengths[a] < lengths[b]; });
    return order;
}

std::vector<std::string> canonical_words(const std::vector<int>& lengths)
{
    std::vector<std::string> words(lengths.size());
    std::string word;
    for (const uint32_t entry : canonical_order(lengths)) {
        word.resize(lengths[entry], '0');
        words[entry] = word;
        word.resize(word.find_last_of('0') + 1); // add one; the next resize restores the zeros
        if (!word.empty())
            word.back() = '1';
    }
    return words;
}

std::vector<double> ghc(const std::vector<double>& pmf)
{
    check_pmf(pmf);
    return dyadic_pmf(ghc_lengths(pmf));
}

} // namespace gr::shaping
