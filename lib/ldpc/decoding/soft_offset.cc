// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/decoding/soft_offset.h"

#include <array>
#include <cmath>
#include <cstring>
#include <numeric>
#include <optional>

namespace gr::shaping {
namespace {

bool is_constant(const uint8_t* bits, size_t count)
{
    return std::equal(bits + 1, bits + count, bits);
}

// Of term(x) over the finite values, in an order that suits vectors and is the same on every CPU.
template <class Term>
float finite_sum(const float* values, size_t count, Term term)
{
    constexpr size_t lanes = 16;
    std::array<float, lanes> sums{};
    const auto add = [&](size_t lane, float x) {
        const float value = term(x);
        uint32_t word = 0, result = 0;
        std::memcpy(&word, &x, sizeof x);
        std::memcpy(&result, &value, sizeof x);
        result &=
            (word & 0x7f800000) != 0x7f800000 ? UINT32_MAX : 0; // a branch would not vectorise
        std::memcpy(&x, &result, sizeof x);
        sums[lane] += x;
    };
    size_t i = 0;
    for (; i + lanes <= count; i += lanes)
        for (size_t lane = 0; lane < lanes; ++lane)
            add(lane, values[i + lane]);
    for (; i < count; ++i)
        add(0, values[i]);
    return std::accumulate(sums.begin(), sums.end(), 0.F);
}

// The mean of the finite values, if they lie in two heaps. Noise around one level has a kurtosis
// of 3, with a deviation of sqrt(24 / count). Two clean levels have 1.
std::optional<float> middle_of_two_heaps(const float* values, size_t count)
{
    const float size = finite_sum(values, count, [](float) { return 1.F; });
    const float mean = finite_sum(values, count, [](float x) { return x; }) / size;
    if (!std::isnormal(mean))
        return std::nullopt;
    const auto square = [unit = 1 / mean](float x) { return (x * unit - 1) * (x * unit - 1); };
    const float second = finite_sum(values, count, square);
    const float fourth = finite_sum(values, count, [&](float x) { return square(x) * square(x); });
    const bool is_one_level = second < 1e-8F * size;
    if (!is_one_level && fourth * size < (3 - 2.5F * std::sqrt(24 / size)) * second * second)
        return mean;
    return std::nullopt;
}

// A random word is within d bits of a codeword with a probability of at most 2^(n H(d/n) - checks).
// With many checks, belief propagation finds no codeword in noise, even where one is that near.
bool is_beyond_chance(size_t n, size_t checks, int corrected_bits)
{
    const double p = (corrected_bits + 0.01) / static_cast<double>(n);
    const double entropy = -p * std::log2(p) - (1 - p) * std::log2(1 - p);
    return checks >= 256 || static_cast<double>(n) * entropy + 20 < static_cast<double>(checks);
}

// Whether the soft bits, centred on their mean and with either sign, hold other data.
bool hides_another_word(const ldpc_code& code, frame_decoder& decoder, const float* llrs,
                        const uint8_t* data)
{
    constexpr size_t most_samples = 2048;
    const size_t n = code.n();
    const size_t samples = std::min(n, most_samples);
    const auto middle = middle_of_two_heaps(llrs + n - samples, samples); // past any padding
    if (!middle)
        return false;

    const size_t columns = std::min<size_t>(n, code.structure().matrix.sent());
    std::vector<float> centred(n), room;
    std::vector<uint8_t> other(code.k());
    for (const float sign : {1.F, -1.F}) {
        std::transform(llrs, llrs + n, centred.begin(),
                       [&](float llr) { return sign * (llr - *middle); });
        const decode_result second = decoder.decode(
            {code.structure().by_column(centred.data(), room), nullptr, 0}, other.data());
        if (second.success && !is_constant(other.data(), code.k()) &&
            is_beyond_chance(columns, columns - code.k(), second.corrected_bits))
            return !std::equal(other.begin(), other.end(), data);
    }
    return false;
}

} // namespace

// The last few soft bits settle it for an ordinary frame.
bool leans_to_one(const float* llrs, size_t count)
{
    const auto negative_of_last = [&](size_t last) {
        uint32_t negative = 0;
        for (size_t i = count - last; i < count; ++i)
            negative += llrs[i] < 0 ? 1 : 0;
        return negative;
    };
    return count >= 32 && negative_of_last(32) <= 8 && negative_of_last(count) <= count / 8;
}

// Simulations often send only zeros. Once their noise flips a bit, they pay nothing for the test.
bool leans_to_zero(const uint8_t* data, size_t count, const decode_result& result)
{
    uint64_t first = 0; // one bit alone would be a branch that no CPU can predict
    if (count >= sizeof first)
        std::memcpy(&first, data, sizeof first);
    return result.corrected_bits == 0 && first == 0 && data[0] == 0 && is_constant(data, count);
}

bool is_due_to_offset(const ldpc_code& code, frame_decoder& decoder, const float* llrs,
                      float prior_llr, const uint8_t* data, const decode_result& result)
{
    if (leans_to_one(llrs, code.n())) {
        // No channel that can be decoded flips every one of so many zeros, and nothing else.
        constexpr int too_many = 20;
        if (result.corrected_bits >= too_many && prior_llr == 0 &&
            std::none_of(llrs, llrs + code.n(), [](float llr) { return llr < 0; }))
            return true;
    } else if (!leans_to_zero(data, code.k(), result)) {
        return false;
    }
    return hides_another_word(code, decoder, llrs, data);
}

} // namespace gr::shaping
