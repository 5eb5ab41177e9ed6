// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/matcher.h>

#include "matching/block_posterior.h"
#include "matching/ghc.h"
#include "testing/frames.h"
#include "testing/suite.h"

#include <numeric>

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

double divergence(const std::vector<double>& dyadic, const std::vector<double>& pmf)
{
    double sum = 0;
    for (size_t i = 0; i < pmf.size(); ++i)
        sum += dyadic[i] > 0 ? dyadic[i] * std::log2(dyadic[i] / pmf[i]) : 0;
    return sum;
}

// Parses by the codebook alone. Returns the bits used.
size_t match_by_codebook(const ghc_matcher& matcher, const bytes& bits, bytes& symbols)
{
    const auto codebook = matcher.codebook();
    std::string word;
    for (const uint8_t bit : bits) {
        word += static_cast<char>('0' + bit);
        if (const auto entry = codebook.find(word); entry != codebook.end()) {
            for (const char symbol : entry->second)
                symbols.push_back(symbol - '0');
            word.clear();
        }
    }
    return bits.size() - word.size();
}

} // namespace

class qa_ghc : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_ghc);
    CPPUNIT_TEST(boecherers_example);
    CPPUNIT_TEST(the_papers_word_lengths);
    CPPUNIT_TEST(no_dyadic_pmf_is_closer);
    CPPUNIT_TEST(tables_follow_the_codebook_and_invert);
    CPPUNIT_TEST(dematching_stops_at_a_dropped_block);
    CPPUNIT_TEST(bad_arguments_are_named);
    CPPUNIT_TEST(posteriors_follow_bayes_rule);
    CPPUNIT_TEST_SUITE_END();

public:
    void boecherers_example()
    {
        CHECK(ghc({0.328, 0.32, 0.22, 0.11, 0.022}) == std::vector({0.5, 0.25, 0.125, 0.125, 0.}));
    }

    void the_papers_word_lengths()
    {
        const std::vector<int> lengths{2, 3, 3, 5, 3, 5, 5, 7, 3, 5, 5, 6, 5, 6, 6, 7};
        for (const double p : {0.245122, 0.251406, 0.265265, 0.268607, 0.275087})
            CHECK(ghc_block_lengths({1 - p, p}, 4) == lengths);
        CHECK_NEAR(0.83203, ghc_matcher::make(0.275)->rate(), 5e-6);
        CHECK_NEAR(0.26758, ghc_matcher::make(0.275)->p_one(), 5e-6);
    }

    void no_dyadic_pmf_is_closer()
    {
        random_bits random(1);
        for (int trial = 0; trial < 100; ++trial) {
            std::vector<double> pmf(5), other(5);
            for (double& p : pmf)
                p = std::pow(static_cast<double>(random() % 1000 + 1), 3);
            const double sum = std::accumulate(pmf.begin(), pmf.end(), 0.0);
            for (double& p : pmf)
                p /= sum;
            double best = INFINITY;
            for (int choice = 0; choice < 6 * 6 * 6 * 6 * 6; ++choice) {
                for (int i = 0, rest = choice; i < 5; ++i, rest /= 6)
                    other[i] = rest % 6 == 5 ? 0 : std::ldexp(1.0, -(rest % 6));
                if (std::accumulate(other.begin(), other.end(), 0.0) == 1)
                    best = std::min(best, divergence(other, pmf));
            }
            CHECK_NEAR(best, divergence(ghc(pmf), pmf), 1e-12);
        }
    }

    // Input of nearly all ones reaches the longest words, of more than 64 bits.
    void tables_follow_the_codebook_and_invert()
    {
        for (int length = 1; length <= 16; ++length) {
            for (const double p_one : {0.3, 0.6, length > 8 ? 0.03 : 0.5}) {
                const auto matcher = ghc_matcher::make(p_one, length);
                bytes bits = biased_bits(3000, 0.5, length);
                const bytes ones = biased_bits(2000, 0.99, length);
                bits.insert(bits.begin() + 1000, ones.begin(), ones.end());
                bytes expected, symbols, back;
                const size_t used = match_by_codebook(*matcher, bits, expected);
                CHECK(matcher->match(bits.data(), bits.size(), symbols) == used &&
                      symbols == expected);
                CHECK(matcher->dematch(symbols.data(), symbols.size(), back) == symbols.size());
                CHECK(back == bytes(bits.begin(), bits.begin() + used));
            }
        }
    }

    void dematching_stops_at_a_dropped_block()
    {
        const auto matcher = ghc_matcher::make(0.15, 2); // sends 00, 01 and 10
        const bytes symbols{0, 1, 1, 1, 0, 0};
        bytes bits;
        CHECK(matcher->dematch(symbols.data(), symbols.size(), bits) == 2 && bits == bytes({1, 0}));
    }

    void bad_arguments_are_named()
    {
        check_refused([] { ghc_matcher::make(0.3, 17); }, "block_length is 17");
        check_refused([] { ghc_matcher::make(1); }, "p_one");
        check_refused([] { ghc_matcher::make(0.05, 1); }, "longer blocks");
        check_refused([] { ghc({0.5, 0.2}); }, "add up to 0.7");
        check_refused([] { ghc({}); }, "add up to 0");
    }

    void posteriors_follow_bayes_rule()
    {
        const float llrs[] = {std::log(3.F), NAN};
        float posteriors[2];
        block_posteriors({0.5, 0.25, 0.25, 0}, 2, llrs, 2, posteriors);
        CHECK_NEAR(std::log(0.75 / 0.75), posteriors[0], 1e-6);
        CHECK_NEAR(std::log(0.25 / 1.25), posteriors[1], 1e-6);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_ghc);
