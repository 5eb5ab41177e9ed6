// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/matcher.h>

#include "common/prior.h"
#include "matching/block_matcher.h"
#include "matching/ghc.h"
#include "matching/prefix_code.h"
#include "theory/gains.h"

#include <bitset>

namespace gr::shaping {
namespace {

using shared_code = std::shared_ptr<const prefix_code>;

class ghc_block_matcher : public block_matcher
{
public:
    ghc_block_matcher(shared_code code, size_t k)
        : d_code(std::move(code)), d_k(k), d_words(k / d_code->block_length()),
          d_capacity(static_cast<size_t>(static_cast<double>(d_words) *
                                         mean_word_length(d_code->lengths())))
    {
    }

    size_t capacity() const override { return d_capacity; }
    size_t max_bits() const override { return d_words * d_code->longest_word(); }

    size_t match(const uint8_t* bits, uint8_t* symbols) const override
    {
        bit_writer out(symbols);
        const auto done = d_code->match(bits, max_bits(), out, d_k);
        out.put_top(0, d_k - done.symbols); // too few for a block
        return done.bits;
    }

    size_t dematch(const uint8_t* symbols, uint8_t* bits) const override
    {
        return d_code->dematch(symbols, d_k, bits).bits;
    }

private:
    shared_code d_code;
    size_t d_k;
    size_t d_words;
    size_t d_capacity;
};

class ghc_matcher_impl : public ghc_matcher
{
public:
    ghc_matcher_impl(shared_code code, double target)
        : d_code(std::move(code)), d_target(target),
          d_p_one(marginal(dyadic_pmf(d_code->lengths()), 2, d_code->block_length())[1]),
          d_rate(mean_word_length(d_code->lengths()) / d_code->block_length())
    {
    }

    size_t block_length() const override { return d_code->block_length(); }
    double target_p_one() const override { return d_target; }
    double p_one() const override { return d_p_one; }
    double rate() const override { return d_rate; }
    size_t longest_word() const override { return d_code->longest_word(); }

    size_t match(const uint8_t* bits, size_t count, std::vector<uint8_t>& symbols) const override
    {
        const size_t most = count / d_code->shortest_word() * block_length();
        auto in = packed_buffer(count);
        auto out = packed_buffer(most);
        pack_bits(bits, count, in.data());
        bit_writer writer(out.data());
        const auto done = d_code->match(in.data(), count, writer, most);
        append_unpacked(out.data(), done.symbols, symbols);
        return done.bits;
    }

    size_t dematch(const uint8_t* symbols, size_t count, std::vector<uint8_t>& bits) const override
    {
        auto in = packed_buffer(count);
        auto out = packed_buffer(count / block_length() * longest_word());
        pack_bits(symbols, count, in.data());
        const auto done = d_code->dematch(in.data(), count, out.data());
        append_unpacked(out.data(), done.bits, bits);
        return done.symbols;
    }

    std::map<std::string, std::string> codebook() const override
    {
        std::map<std::string, std::string> result;
        for (size_t block = 0; block < d_code->words().size(); ++block)
            if (const std::string& word = d_code->words()[block]; !word.empty())
                result[word] = std::bitset<16>(block).to_string().substr(16 - block_length());
        return result;
    }

    symbol_source source() const override
    {
        return {dyadic_pmf(d_code->lengths()), block_length(), d_rate};
    }

    std::unique_ptr<const block_matcher> for_code_block(size_t k) const override
    {
        return std::make_unique<ghc_block_matcher>(d_code, k);
    }

private:
    shared_code d_code;
    double d_target;
    double d_p_one;
    double d_rate;
};

} // namespace

ghc_matcher::sptr ghc_matcher::make(double p_one, int block_length)
{
    check_p_one(p_one);
    auto lengths = ghc_block_lengths({1 - p_one, p_one}, block_length);
    require(canonical_order(lengths).size() > 1, "at P(1) = ", p_one, " and block_length ",
            block_length, ", GHC keeps one block only and carries no data; use longer blocks");
    return std::make_shared<ghc_matcher_impl>(
        std::make_shared<prefix_code>(std::move(lengths), block_length), p_one);
}

} // namespace gr::shaping
