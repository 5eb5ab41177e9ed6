// SPDX-License-Identifier: GPL-3.0-or-later
#include "matching/amplitude_coder.h"

#include "matching/composition_coder.h"
#include "matching/sphere_coder.h"

#include <algorithm>
#include <map>

namespace gr::shaping {
namespace {

constexpr int fraction_bits = 24;
constexpr uint64_t one = uint64_t{1} << fraction_bits;

// Maxwell and Boltzmann's pmf: each symbol comes in proportion to ratio^weight_of(symbol).
composition composition_for(const amplitude_settings& settings, uint64_t ratio)
{
    std::vector<uint64_t> weights{one};
    for (uint64_t step = ratio; weights.size() >> settings.amplitude_bits == 0;
         step = step * ratio >> fraction_bits)
        weights.push_back(weights.back() * step >> fraction_bits);
    return apportion(weights, settings.length);
}

// Sphere-shaped blocks that follow each other, and share the bits as evenly as they can.
class sphere_row final : public word_coder
{
public:
    sphere_row(const amplitude_settings& settings, size_t bits)
        : d_length(settings.length), d_bits(bits)
    {
        const auto table = std::make_shared<sphere_table>(
            size_t{1} << settings.amplitude_bits, std::min(settings.block_length, d_length));
        const auto bits_before = [&](size_t place) { return uint64_t{bits} * place / d_length; };
        for (size_t start = 0; start < d_length; start += settings.block_length) {
            const size_t length = std::min(settings.block_length, d_length - start);
            const size_t share = bits_before(start + length) - bits_before(start);
            auto known = d_kinds.find({length, share});
            if (known == d_kinds.end())
                known = d_kinds
                            .try_emplace({length, share}, table, length,
                                         table->limit_for(length, share), share)
                            .first;
            d_blocks.push_back(&known->second);
        }
    }

    size_t length() const override { return d_length; }
    size_t word_bits() const override { return d_bits; }

    std::vector<double> pmf() const override
    {
        std::vector<double> sum;
        for (const auto& [sizes, coder] : d_kinds) {
            const auto symbols = std::count(d_blocks.begin(), d_blocks.end(), &coder) * sizes.first;
            const std::vector<double> own = coder.pmf();
            sum.resize(own.size());
            for (size_t i = 0; i < own.size(); ++i)
                sum[i] += own[i] * static_cast<double>(symbols) / static_cast<double>(d_length);
        }
        return sum;
    }

    void match(const uint8_t* word, uint8_t* symbols) const override
    {
        size_t position = 0;
        for (const sphere_coder* block : d_blocks) {
            block->match_at(word, position, symbols);
            position += block->word_bits();
            symbols += block->length();
        }
    }

    bool dematch(const uint8_t* symbols, uint8_t* word) const override
    {
        bit_writer out(word);
        for (const sphere_coder* block : d_blocks) {
            if (!block->dematch_to(symbols, out))
                return false;
            symbols += block->length();
        }
        return true;
    }

private:
    size_t d_length;
    size_t d_bits;
    std::map<std::pair<size_t, size_t>, sphere_coder> d_kinds; // by length and bits
    std::vector<const sphere_coder*> d_blocks;
};

} // namespace

size_t amplitude_settings::most_bits() const
{
    return block_length > 0 ? length * amplitude_bits : word_bits_for(composition_for(*this, one));
}

std::unique_ptr<const word_coder> amplitude_coder(const amplitude_settings& settings, size_t bits)
{
    if (settings.block_length > 0)
        return std::make_unique<sphere_row>(settings, bits);
    uint64_t enough = one;
    for (uint64_t step = one / 2; step > 0; step /= 2)
        if (word_bits_for(composition_for(settings, enough - step)) >= bits)
            enough -= step;
    return std::make_unique<composition_coder>(composition_for(settings, enough));
}

} // namespace gr::shaping
