// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/sample_store.h"

#include "dsp/rotate.h"

#include <algorithm>

namespace gr::shaping {

sample_store::sample_store(double samples_per_chip)
    : d_samples_per_chip(samples_per_chip), d_filter(samples_per_chip),
      d_samples(3 * d_filter.reach()), d_ready(d_samples.size()), d_offset(samples_per_chip)
{
}

void sample_store::append(const sample* samples, size_t count)
{
    d_samples.insert(d_samples.end(), samples, samples + count);
    for (; d_ready + offset_remover::block <= d_samples.size(); d_ready += offset_remover::block)
        d_offset.remove(&d_samples[d_ready]);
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

sample_store::stretch sample_store::stretch_for(iq_order order, double start, double step,
                                                size_t count)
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
    return {inputs, needed, lead};
}

void sample_store::chips(iq_order order, double start, double step, size_t count, double phase,
                         double turn, sample* out)
{
    filter(stretch_for(order, start, step, count), order, step, count, phase, turn, out);
}

void sample_store::clean_chips(iq_order order, double start, double step, size_t count,
                               double phase, double turn, sample_cleaner& cleaner, sample* out,
                               float* damage)
{
    const stretch raw = stretch_for(order, start, step, count);
    d_cleaned.assign(raw.samples, raw.samples + raw.count);
    cleaner.clean(d_cleaned.data(), raw.count);
    cleaner.add_damage(raw.lead, step, count, damage);
    filter({d_cleaned.data(), raw.count, raw.lead}, order, step, count, phase, turn, out);
}

void sample_store::filter(stretch from, iq_order order, double step, size_t count, double phase,
                          double turn, sample* out)
{
    auto [inputs, needed, lead] = from;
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
