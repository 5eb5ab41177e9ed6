// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/matcher.h>

#include "common/bits.h"
#include "common/prior.h"
#include "matching/block_matcher.h"
#include "matching/composition_coder.h"
#include "matching/word_runs.h"
#include "theory/gains.h"

namespace gr::shaping {
namespace {

size_t ones_for(double p_one, size_t length)
{
    return (static_cast<uint64_t>(std::llround(p_one * 0x1p24)) * length + (1 << 23)) >> 24;
}

class ccdm_block_matcher : public block_matcher
{
public:
    ccdm_block_matcher(double p_one, size_t k) : d_coder(k, ones_for(p_one, k)) {}

    size_t capacity() const override { return d_coder.word_bits(); }
    size_t max_bits() const override { return d_coder.word_bits(); }

    size_t match(const uint8_t* bits, uint8_t* symbols) const override
    {
        std::vector<uint8_t> block(d_coder.length());
        d_coder.match(bits, block.data());
        pack_bits(block.data(), block.size(), symbols);
        return d_coder.word_bits();
    }

    size_t dematch(const uint8_t* symbols, uint8_t* bits) const override
    {
        std::vector<uint8_t> block(d_coder.length());
        unpack_bits(symbols, block.size(), block.data());
        return d_coder.dematch(block.data(), bits) ? d_coder.word_bits() : 0;
    }

private:
    composition_coder d_coder;
};

class ccdm_matcher_impl : public ccdm_matcher
{
public:
    ccdm_matcher_impl(double p_one, size_t length)
        : d_target(p_one), d_coder(length, ones_for(p_one, length))
    {
        require(word_length() > 0, "at P(1) = ", p_one, ", a block of ", length, " symbols has ",
                ones(), " ones and carries no data; use longer blocks");
    }

    size_t block_length() const override { return d_coder.length(); }
    size_t ones() const final { return d_coder.ones(); }
    size_t word_length() const final { return d_coder.word_bits(); }
    size_t longest_word() const override { return word_length(); }
    double target_p_one() const override { return d_target; }
    double p_one() const override { return static_cast<double>(ones()) / block_length(); }
    double rate() const override { return static_cast<double>(word_length()) / block_length(); }
    symbol_source source() const override { return {{1 - p_one(), p_one()}, 1, rate()}; }

    size_t match(const uint8_t* bits, size_t count, std::vector<uint8_t>& symbols) const override
    {
        return match_words(d_coder, bits, count, symbols);
    }

    size_t dematch(const uint8_t* symbols, size_t count, std::vector<uint8_t>& bits) const override
    {
        return dematch_blocks(d_coder, symbols, count, bits);
    }

    std::unique_ptr<const block_matcher> for_code_block(size_t k) const override
    {
        return std::make_unique<ccdm_block_matcher>(d_target, k);
    }

    matcher::sptr fitted_to(size_t k) const override
    {
        return std::make_shared<ccdm_matcher_impl>(d_target, k);
    }

private:
    double d_target;
    composition_coder d_coder;
};

} // namespace

ccdm_matcher::sptr ccdm_matcher::make(double p_one, int block_length)
{
    check_p_one(p_one);
    require(block_length >= 1 && block_length <= static_cast<int>(composition_coder::max_length),
            "block_length is ", block_length, "; it must be from 1 to ",
            composition_coder::max_length);
    return std::make_shared<ccdm_matcher_impl>(p_one, block_length);
}

} // namespace gr::shaping
