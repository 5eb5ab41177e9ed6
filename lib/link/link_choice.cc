// SPDX-License-Identifier: GPL-3.0-or-later
// Tries schemes, shares of ones, codes and chain lengths against their forecasts.
#include <gnuradio/shaping/link_choice.h>

#include "common/prior.h"
#include "common/require.h"
#include "framing/block_codec.h"
#include "link/code_model.h"
#include "link/doubt_table.h"
#include "link/forecast.h"
#include "link/matcher_model.h"

namespace gr::shaping {
namespace {

// The rarer symbol's share has three digits, so that flags can name it.
double share_at(double log_odds)
{
    const double rarer = 1 / (1 + std::exp(std::abs(log_odds)));
    const double unit = rarer < 0.01 ? 1e5 : rarer < 0.1 ? 1e4 : 1e3;
    const double count = std::round(rarer * unit);
    return (log_odds <= 0 ? count : unit - count) / unit;
}

struct candidate {
    const code_model* code;
    codeword_sizes sizes;
};

struct link_plan {
    std::string scheme;
    std::optional<matcher_model> matcher;
    const code_model* code = nullptr;
    const code_model* ur_code = nullptr;
    size_t blocks = 0;
    forecast expected;
    double score = 0;
};

class link_search
{
public:
    link_search(const channel_model& channel, const link_wishes& wishes)
        : d_durations(channel.durations()), d_wishes(wishes), d_doubts(channel),
          d_max_chain(wishes.max_chain.value_or(wishes.blocks ? UINT64_MAX : uint64_t{1} << 27)),
          d_ur_codes(wishes.ur_code ? code_models{{model_of(*wishes.ur_code)}} : noisy_models())
    {
    }

    const link_plan& best() const { return d_best; }

    void try_scheme(const std::string& scheme)
    {
        if (scheme == "uniform") {
            try_matcher(scheme, {0.5, 1});
            return;
        }
        const bool ghc = d_wishes.matcher == "ghc" || d_wishes.block_length;
        const int length = ghc ? d_wishes.block_length.value_or(8) : 0;
        if (d_wishes.p_one) {
            try_matcher(scheme, {*d_wishes.p_one, length});
            return;
        }
        const auto try_share = [&](double log_odds) {
            try {
                return try_matcher(scheme, {share_at(log_odds), length});
            } catch (const std::invalid_argument&) { // too lopsided for GHC's blocks
                return 0.0;
            }
        };
        // The score has a broad top, with teeth on it where one code gives way to the next.
        double centre = 0;
        double highest = 0;
        for (int step = -20; step <= 16; ++step) {
            const double score = try_share(step / 4.0);
            if (score > highest)
                std::tie(centre, highest) = std::pair(step / 4.0, score);
        }
        for (int step = -20; step <= 20 && highest > 0.9 * d_best.score; ++step)
            try_share(centre + step * (ghc ? 0.05 : 0.015));
    }

private:
    double failures(const code_model& code, const matcher_model& matcher, double sent_ones)
    {
        doubt data = d_doubts.at(matcher.p_one(), sent_ones);
        data.variance += matcher.is_constant() ? 0 : data.between;
        const doubt& checks = d_doubts.at(0.5, sent_ones);
        // Data that is nearly certain beside the check bits is outside the calibration.
        data.bits = std::max(data.bits, code.known_checks ? 0 : 0.15 * checks.bits);
        return code.failures(data, checks);
    }

    // The first codes of each family that may work. Under a power limit, the ur-block may need the
    // later ones.
    std::vector<candidate> candidates(const code_models& families, const matcher_model& matcher)
    {
        std::vector<candidate> found;
        for (const auto& family : families) {
            size_t wanted = d_doubts.limits_power() ? 16 : 12;
            for (const code_model& code : family) {
                const double fails = failures(code, matcher, std::min(matcher.p_one(), 0.5));
                if (fails > 0.3)
                    continue;
                const size_t body = block_codec::body_bytes(matcher.capacity(code.k));
                if (body > (code.known_checks ? bytes_for(code.n - code.k) : 0))
                    found.push_back({&code, {code.k, code.n, body}});
                --wanted;
                if (wanted == 0 || (fails < 1e-12 && !d_doubts.limits_power() && wanted < 10))
                    break;
            }
        }
        return found;
    }

    std::vector<size_t> chain_lengths(const chain_sizes& sizes) const
    {
        if (sizes.symbols(0) > d_max_chain)
            return {};
        size_t most = std::min<uint64_t>(1 + (d_max_chain - sizes.symbols(0)) / sizes.symbols(1),
                                         chain_sizes::max_blocks);
        if (d_wishes.blocks) {
            const auto wanted = static_cast<size_t>(*d_wishes.blocks);
            return std::vector<size_t>(wanted <= most ? 1 : 0, wanted);
        }
        if (d_wishes.payload_bytes && *d_wishes.payload_bytes < sizes.chain_bytes(most))
            most = sizes.blocks_for(*d_wishes.payload_bytes);
        std::vector<size_t> lengths{most};
        for (size_t blocks = 4; blocks < most; blocks *= 2)
            lengths.push_back(blocks);
        return lengths;
    }

    // Returns its best score.
    double try_matcher(const std::string& scheme, const matcher_model& matcher)
    {
        const bool bootstraps = scheme == "bootstrap";
        const auto ur_codes = candidates(d_ur_codes, matcher);
        tail_sizes tails;
        for (uint8_t form = 1; form <= tail_sizes::sizes && d_wishes.payload_bytes; ++form)
            tails.body_bytes[form - 1] =
                block_codec::body_bytes(matcher.capacity(tail_sizes::k(form)));
        double highest = 0;
        for (const candidate& plain :
             candidates(bootstraps ? syndrome_models() : noisy_models(), matcher)) {
            for (const candidate& ur : ur_codes) {
                const size_t check_bytes =
                    bootstraps ? bytes_for(plain.sizes.n - plain.sizes.k) : 0;
                const chain_sizes sizes{check_bytes, ur.sizes, plain.sizes, tails};
                for (const size_t blocks : chain_lengths(sizes)) {
                    const chain_plan plan{sizes, blocks, matcher.p_one()};
                    if (predict(plan, {}, d_durations, d_wishes.payload_bytes).goodput <= highest)
                        continue;
                    const auto [expected, score] = judge(plan, *ur.code, *plain.code, matcher);
                    highest = std::max(highest, score);
                    // The margin keeps a machine's last digits from deciding between equals.
                    if (score > d_best.score * (1 + 1e-7))
                        d_best = {scheme, matcher, plain.code, ur.code, blocks, expected, score};
                }
            }
        }
        return highest;
    }

    std::pair<forecast, double> judge(const chain_plan& plan, const code_model& ur,
                                      const code_model& plain, const matcher_model& matcher)
    {
        const double ones = plan.sent_ones(plan.blocks);
        const failure_rates waterfall{failures(ur, matcher, ones), failures(plain, matcher, ones)};
        if (std::max(waterfall.ur, plan.blocks > 1 ? waterfall.plain : 0) > 0.3)
            return {};
        const forecast expected =
            predict(plan, {waterfall.ur + ur.floor(), waterfall.plain + plain.floor()}, d_durations,
                    d_wishes.payload_bytes);
        // A file is wanted whole.
        const double whole = d_wishes.payload_bytes
                                 ? std::pow(1 - waterfall.ur, expected.ur_words) *
                                       std::pow(1 - waterfall.plain, expected.plain_words)
                                 : 1;
        // Twice the delay and the memory must earn a twentieth of a percent, and so must twice the
        // work of building a code.
        const double bulk = static_cast<double>(plan.sizes.chain_symbols(plan.blocks)) *
                            static_cast<double>(plain.k);
        return {expected, expected.goodput * whole * (1 - 0.0005 * std::log2(bulk))};
    }

    const channel_model::duration_pair d_durations;
    const link_wishes& d_wishes;
    doubt_table d_doubts;
    const uint64_t d_max_chain;
    const code_models d_ur_codes;
    link_plan d_best;
};

void check(const link_wishes& wishes)
{
    const std::string scheme = wishes.scheme.value_or("bootstrap");
    require(scheme == "bootstrap" || scheme == "sparse-dense" || scheme == "uniform", "scheme is '",
            scheme, "'; it must be bootstrap, sparse-dense or uniform");
    const std::string matcher = wishes.matcher.value_or("ghc");
    require(matcher == "ghc" || matcher == "ccdm", "matcher is '", matcher,
            "'; it must be ghc or ccdm");
    require(matcher == "ghc" || !wishes.block_length,
            "a block length goes with the ghc matcher; ccdm's is the code's k");
    check_p_one(wishes.p_one.value_or(0.5));
    ghc_matcher::make(0.5, wishes.block_length.value_or(1)); // refuses a bad length
    const int blocks = wishes.blocks.value_or(1);
    require(blocks >= 1 && blocks <= static_cast<int>(chain_sizes::max_blocks), "blocks is ",
            blocks, "; it must be from 1 to ", chain_sizes::max_blocks);
    const uint64_t shortest = marker_symbols + (wishes.ur_code ? wishes.ur_code->n() : 16200) +
                              uint64_t{16200} * (blocks - 1);
    require(wishes.max_chain.value_or(shortest) >= shortest, "max_chain is ",
            wishes.max_chain.value_or(0), "; the shortest chain has ", shortest, " symbols");
}

} // namespace

link_choice choose_link(const channel_model& channel, const link_wishes& wishes)
{
    check(wishes);
    const bool shaped = wishes.matcher || wishes.block_length || wishes.p_one;
    link_search search(channel, wishes);
    for (const std::string scheme : {"uniform", "bootstrap", "sparse-dense"})
        if (wishes.scheme ? scheme == wishes.scheme : scheme != "uniform" || !shaped)
            search.try_scheme(scheme);

    const link_plan& plan = search.best();
    require(plan.matcher.has_value(), "no built-in code works on this channel, whose capacity is ",
            channel.capacity(),
            wishes.scheme || shaped || wishes.ur_code ? "; leave more to be chosen" : "");
    const auto code = ldpc_code::make(plan.code->name);
    const auto ur_code = wishes.ur_code ? wishes.ur_code : ldpc_code::make(plan.ur_code->name);
    return {chain_format::make(code, plan.matcher->make(code->k()), plan.scheme,
                               static_cast<int>(plan.blocks), ur_code),
            plan.expected.goodput, plan.expected.loss};
}

} // namespace gr::shaping
