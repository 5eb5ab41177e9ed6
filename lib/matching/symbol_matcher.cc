// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/matcher.h>

#include "common/require.h"
#include "matching/block_matcher.h"
#include "matching/composition_coder.h"
#include "matching/ghc.h"
#include "matching/prefix_code.h"
#include "matching/sphere_coder.h"
#include "matching/word_runs.h"
#include "theory/gains.h"

#include <algorithm>
#include <cmath>

namespace gr::shaping {
namespace {

class any_alphabet : public symbol_matcher
{
public:
    any_alphabet(recipe from, std::vector<double> sent)
        : d_recipe(std::move(from)), d_pmf(std::move(sent))
    {
    }

    const recipe& made_from() const override { return d_recipe; }
    size_t block_length() const override { return d_recipe.block_length; }
    double target_p_one() const override
    {
        return d_recipe.max_energy > 0 ? p_one() : d_recipe.pmf[1];
    }
    double p_one() const override { return d_pmf[1]; }
    std::vector<double> pmf() const override { return d_pmf; }

    std::unique_ptr<const block_matcher> for_code_block(size_t /*k*/) const override
    {
        refuse("a binary link takes a ghc_matcher or a ccdm_matcher, not a symbol_matcher");
    }

protected:
    const recipe d_recipe;
    const std::vector<double> d_pmf;
};

class fixed_words : public any_alphabet
{
public:
    fixed_words(const recipe& from, std::shared_ptr<const word_coder> coder)
        : any_alphabet(from, coder->pmf()), d_coder(std::move(coder))
    {
        require(d_coder->word_bits() > 0, "a block of ", from.block_length,
                " symbols carries no data with these settings; use longer blocks");
    }

    size_t word_length() const override { return d_coder->word_bits(); }
    size_t longest_word() const override { return word_length(); }
    double rate() const override { return static_cast<double>(word_length()) / block_length(); }
    symbol_source source() const override { return {d_pmf, 1, rate()}; }

    size_t match(const uint8_t* bits, size_t count, std::vector<uint8_t>& symbols) const override
    {
        return match_words(*d_coder, bits, count, symbols);
    }

    size_t dematch(const uint8_t* symbols, size_t count, std::vector<uint8_t>& bits) const override
    {
        return dematch_blocks(*d_coder, symbols, count, bits);
    }

private:
    std::shared_ptr<const word_coder> d_coder;
};

// The prefix code works on the numbers of the blocks.
class prefix_words : public any_alphabet
{
public:
    prefix_words(const recipe& from, const std::vector<int>& lengths)
        : any_alphabet(from, marginal(dyadic_pmf(lengths), from.pmf.size(), from.block_length)),
          d_lengths(lengths), d_code(numbered(lengths))
    {
    }

    size_t word_length() const override { return 0; }
    size_t longest_word() const override { return d_code.longest_word(); }
    double rate() const override { return mean_word_length(d_lengths) / block_length(); }
    symbol_source source() const override
    {
        return {dyadic_pmf(d_lengths), block_length(), rate()};
    }

    size_t match(const uint8_t* bits, size_t count, std::vector<uint8_t>& symbols) const override
    {
        const size_t width = d_code.block_length();
        const size_t most = count / d_code.shortest_word() * width;
        auto in = packed_buffer(count);
        auto numbers = packed_buffer(most);
        pack_bits(bits, count, in.data());
        bit_writer writer(numbers.data());
        const auto done = d_code.match(in.data(), count, writer, most);
        for (size_t position = 0; position < done.symbols; position += width) {
            size_t number = peek_bits(numbers.data(), position) >> (64 - width);
            symbols.resize(symbols.size() + block_length());
            for (size_t i = 1; i <= block_length(); ++i, number /= d_pmf.size())
                symbols[symbols.size() - i] = number % d_pmf.size();
        }
        return done.bits;
    }

    size_t dematch(const uint8_t* symbols, size_t count, std::vector<uint8_t>& bits) const override
    {
        const auto is_foreign = [&](uint8_t symbol) { return symbol >= d_pmf.size(); };
        const size_t blocks =
            (std::find_if(symbols, symbols + count, is_foreign) - symbols) / block_length();
        auto numbers = packed_buffer(blocks * d_code.block_length());
        auto out = packed_buffer(blocks * longest_word());
        bit_writer writer(numbers.data());
        for (size_t block = 0; block < blocks; ++block) {
            size_t number = 0;
            for (size_t i = 0; i < block_length(); ++i)
                number = number * d_pmf.size() + *symbols++;
            writer.put(number, d_code.block_length());
        }
        const auto done = d_code.dematch(numbers.data(), writer.size(), out.data());
        append_unpacked(out.data(), done.bits, bits);
        return done.symbols / d_code.block_length() * block_length();
    }

private:
    static prefix_code numbered(std::vector<int> lengths)
    {
        require(canonical_order(lengths).size() > 1,
                "GHC keeps one block only and carries no data; use longer blocks");
        unsigned width = 1;
        while (size_t{1} << width < lengths.size())
            ++width;
        lengths.resize(size_t{1} << width, never_sent);
        return {std::move(lengths), width};
    }

    std::vector<int> d_lengths;
    prefix_code d_code;
};

void check_alphabet(int64_t symbols, int64_t most = word_coder::max_symbols)
{
    require(symbols >= 2 && symbols <= most, "there are ", symbols,
            " symbols; this matcher takes 2 to ", most);
}

} // namespace

symbol_matcher::sptr symbol_matcher::ghc(const std::vector<double>& pmf, int block_length)
{
    check_alphabet(static_cast<int64_t>(pmf.size()), 256);
    return std::make_shared<prefix_words>(recipe{"ghc", pmf, block_length, 0},
                                          ghc_block_lengths(pmf, block_length));
}

symbol_matcher::sptr symbol_matcher::ccdm(const std::vector<double>& pmf, int block_length)
{
    check_alphabet(static_cast<int64_t>(pmf.size()));
    check_pmf(pmf);
    require(block_length >= 1 && block_length <= int{composition_coder::max_general_length},
            "block_length is ", block_length, "; it must be from 1 to ",
            composition_coder::max_general_length);
    std::vector<uint64_t> weights(pmf.size());
    std::transform(pmf.begin(), pmf.end(), weights.begin(),
                   [](double p) { return std::llround(p * 0x1p24); });
    return std::make_shared<fixed_words>(
        recipe{"ccdm", pmf, block_length, 0},
        std::make_shared<composition_coder>(apportion(weights, block_length)));
}

symbol_matcher::sptr symbol_matcher::ess(int amplitudes, int block_length, int max_energy)
{
    check_alphabet(amplitudes);
    require(block_length >= 1, "block_length is ", block_length, "; it must be 1 or more");
    const auto table = std::make_shared<sphere_table>(amplitudes, block_length);
    require(max_energy >= block_length + 8, "max_energy is ", max_energy, "; blocks of ",
            block_length, " carry data from ", block_length + 8, " on");
    const size_t limit =
        std::min<size_t>((max_energy - block_length) / 8, block_length * weight_of(amplitudes - 1));
    table->reach(limit);
    return std::make_shared<fixed_words>(
        recipe{"ess", std::vector(amplitudes, 1.0 / amplitudes), block_length, max_energy},
        std::make_shared<sphere_coder>(table, block_length, limit,
                                       table->whole_bits(block_length, limit)));
}

symbol_matcher::sptr symbol_matcher::make(const recipe& from)
{
    return from.kind == "ghc" ? ghc(from.pmf, from.block_length)
           : from.kind == "ccdm"
               ? ccdm(from.pmf, from.block_length)
               : ess(static_cast<int>(from.pmf.size()), from.block_length, from.max_energy);
}

} // namespace gr::shaping
