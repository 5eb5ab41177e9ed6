// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/sample_store.h"

#include "dsp/rotate.h"

#include <algorithm>
#include <numeric>

namespace gr::shaping {
namespace {

// The offset is the mean of many blocks: a shorter memory would cut into the signal.
constexpr size_t block = 64;
constexpr float memory_chips = 4096;

} // namespace

sample_store::sample_store(double samples_per_chip)
    : d_samples_per_chip(samples_per_chip), d_filter(samples_per_chip),
      d_samples(3 * d_filter.reach()), d_ready(d_samples.size())
{
}

void sample_store::append(const sample* samples, size_t count)
{
    d_samples.insert(d_samples.end(), samples, samples + count);
    const float most_blocks = memory_chips * static_cast<float>(d_samples_per_chip) / block;
    for (; d_ready + block <= d_samples.size(); d_ready += block) {
        sample* const next = &d_samples[d_ready];
        auto* const parts = reinterpret_cast<float*>(next);
        for (size_t i = 0; i < 2 * block; ++i) // NaN, and what would overflow later
            parts[i] = std::abs(parts[i]) < 1e15F ? parts[i] : 0;
        d_offset_blocks = std::min(d_offset_blocks + 1, most_blocks);
        d_offset += (std::accumulate(next, next + block, sample()) / float{block} - d_offset) /
                    d_offset_blocks;
        if (std::abs(d_offset.real()) + std::abs(d_offset.imag()) < 1e-15F)
            d_offset = 0; // in digital silence it would decay into denormal numbers, which are slow
        const sample offset = d_offset;
        for (size_t i = 0; i < block; ++i)
            next[i] -= offset;
    }
}

void sample_store::forget_before(double time)
{
    const double spare = std::min(time, latest()) - earliest();
    if (spare < static_cast<double>(d_samples.size()) / 2)
        return;
    const auto count = static_cast<size_t>(spare);
    d_samples.erase(d_samples.begin(), d_samples.begin() + count);
    d_first += count;
    d_ready -= count;
}

void sample_store::chips(iq_order order, double start, double step, size_t count, double phase,
                         double turn, sample* out)
{
    const size_t reach = d_filter.reach();
    const uint64_t from = static_cast<uint64_t>(start) - reach;
    const double lead = start - static_cast<double>(from);
    const sample* inputs = &d_samples[from - d_first];
    const size_t needed =
        static_cast<size_t>(lead + step * static_cast<double>(count - 1)) + reach + 1;
    if (order.slipped) {
        d_ordered.resize(needed);
        const sample* const earlier = inputs - 1;
        for (size_t i = 0; i < needed; ++i)
            d_ordered[i] = {inputs[i].real(), earlier[i].imag()};
        inputs = d_ordered.data();
    }
    if (phase != 0 || turn != 0) {
        // The filter is real, so it is enough to conjugate the carrier and the outputs.
        const double sign = order.inverted ? -1 : 1;
        d_turned.resize(needed);
        rotate(inputs, needed, sign * (lead * turn / step - phase), -sign * turn / step,
               d_turned.data());
        inputs = d_turned.data();
    }
    for (size_t i = 0; i < count; ++i)
        out[i] = d_filter.at(inputs, lead + step * static_cast<double>(i));
    for (size_t i = 0; order.inverted && i < count; ++i)
        out[i] = std::conj(out[i]);
}

} // namespace gr::shaping
