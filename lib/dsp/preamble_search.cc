// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/preamble_search.h"

#include "common/require.h"

#include <gnuradio/math.h>

#include <algorithm>

namespace gr::shaping {
namespace {

// The search runs in half chips.
constexpr size_t peak_width = 4;

// Without a preamble both scores are exponential with mean 1. The first passes about one false
// candidate in five seconds at 500,000 chips per second, and true ones down to Ec/N0 = -6 dB.
constexpr double candidate_score = 16;
constexpr double confirmed_score = 50;
constexpr double widest_offset = 0.33; // of the chip rate

// The log-likelihood ratio that a slip needs. At 4 samples per chip and Ec/N0 = -3 dB, the right
// order wins by about 20. With more samples per chip it wins by less, and matters less.
constexpr double slip_evidence = 4;

// Where the parabola through three evenly spaced values peaks, in steps from the middle one.
double vertex(double before, double middle, double after)
{
    const double bend = 2 * middle - before - after;
    return bend > 0 ? std::clamp((after - before) / (2 * bend), -1.0, 1.0) : 0;
}

double energy_of(const sample* chips, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; ++i)
        sum += std::norm(std::complex<double>(chips[i]));
    return sum;
}

} // namespace

preamble_search::preamble_search(sample_store& store, std::vector<sample> preamble,
                                 size_t window_chips)
    : d_store(store), d_window(2 * window_chips), d_forward(d_window), d_inverse(d_window),
      d_preamble(std::move(preamble)), d_chips(d_window + 2), d_energy(d_window + 2)
{
    require(d_preamble.size() >= 2 && d_preamble.size() <= d_window / 4, "the preamble has ",
            d_preamble.size(), " chips; it must have from 2 to ", d_window / 4);
    sample* const products = d_forward.get_inbuf();
    for (const bool inverted : {false, true}) {
        std::fill_n(products, d_window, 0);
        for (size_t i = 0; i + 1 < d_preamble.size(); ++i) {
            const sample product =
                d_preamble[i + 1] * std::conj(d_preamble[i]) / static_cast<float>(d_window);
            products[2 * i] = inverted ? std::conj(product) : product;
        }
        d_forward.execute();
        d_references[inverted ? 1 : 0].assign(d_forward.get_outbuf(),
                                              d_forward.get_outbuf() + d_window);
    }
}

size_t preamble_search::span() const { return 2 * (d_preamble.size() - 1); }

size_t preamble_search::places() const { return d_window - span() - peak_width; }

double preamble_search::look_ahead() const
{
    return (d_window / 2.0 + 4) * d_store.samples_per_chip();
}

std::optional<acquisition> preamble_search::step(double& time)
{
    const double start = time;
    const double half_chip = d_store.samples_per_chip() / 2;
    time += static_cast<double>(places()) * half_chip;
    d_store.chips({}, start, half_chip, d_window + 2, 0, 0, d_chips.data());
    const double power = energy_of(d_chips.data(), d_window) / d_window;
    if (power < 1e-30)
        return std::nullopt;

    sample* const products = d_forward.get_inbuf();
    volk_32fc_x2_multiply_conjugate_32fc(products, &d_chips[2], d_chips.data(), d_window);
    auto* const parts = reinterpret_cast<float*>(products);
    volk_32f_s32f_multiply_32f(parts, parts, static_cast<float>(1 / power), 2 * d_window);
    for (size_t i = 0; i < d_window; ++i)
        d_energy[i + 2] = d_energy[i] + std::norm(products[i]);
    d_forward.execute();
    d_spectrum.assign(d_forward.get_outbuf(), d_forward.get_outbuf() + d_window);

    // No burst is as short as the stretch, so at most one starts in it.
    for (const bool inverted : {false, true})
        if (const auto found = search(start, inverted)) {
            time = found->time;
            return found;
        }
    return std::nullopt;
}

std::optional<acquisition> preamble_search::search(double start, bool inverted)
{
    const double half_chip = d_store.samples_per_chip() / 2;
    volk_32fc_x2_multiply_conjugate_32fc(d_inverse.get_inbuf(), d_spectrum.data(),
                                         d_references[inverted ? 1 : 0].data(), d_window);
    d_inverse.execute();

    const double rounding = 1e-11 * d_energy[d_window]; // of the transforms, beside a strong pulse
    const sample* const sums = d_inverse.get_outbuf();
    const size_t width = span();
    const auto energy = [&](size_t i) { return d_energy[i + width] - d_energy[i] + rounding; };
    const auto score = [&](size_t i) { return std::norm(sums[i]) / energy(i); };
    for (size_t i = 0, count = places(); i < count; ++i) {
        if (!(std::norm(sums[i]) > candidate_score * energy(i)))
            continue;
        size_t best = i;
        for (const size_t end = i + peak_width; i + 1 < end;)
            if (score(++i) > score(best))
                best = i;
        if (const auto found = confirm(start + static_cast<double>(best) * half_chip, inverted))
            return found;
    }
    return std::nullopt;
}

// Leaves the chips in d_chips. The phase of the result is that at the middle.
std::complex<double> preamble_search::correlate(iq_order order, double start, double turn)
{
    d_store.chips(order, start, d_store.samples_per_chip(), d_preamble.size(),
                  -turn * (length() - 1) / 2, turn, d_chips.data());
    sample sum;
    volk_32fc_x2_conjugate_dot_prod_32fc(&sum, d_chips.data(), d_preamble.data(),
                                         d_preamble.size());
    return std::complex<double>(sum) / length();
}

std::optional<acquisition> preamble_search::confirm(double start, bool inverted)
{
    const double chip = d_store.samples_per_chip();
    const iq_order order{inverted, false};
    d_store.chips(order, start, chip, d_preamble.size(), 0, 0, d_chips.data());
    std::fill_n(d_forward.get_inbuf(), d_window, 0);
    volk_32fc_x2_multiply_conjugate_32fc(d_forward.get_inbuf(), d_chips.data(), d_preamble.data(),
                                         d_preamble.size());
    d_forward.execute();
    const auto height = [&](int bin) {
        return std::norm(std::complex<double>(d_forward.get_outbuf()[(bin + d_window) % d_window]));
    };
    const int bins = static_cast<int>(widest_offset * d_window);
    int peak = 0;
    for (int bin = -bins; bin <= bins; ++bin)
        if (height(bin) > height(peak))
            peak = bin;
    if (!(height(peak) > confirmed_score * energy_of(d_chips.data(), d_preamble.size())))
        return std::nullopt;

    const double turn =
        2 * GR_M_PI / d_window * (peak + vertex(height(peak - 1), height(peak), height(peak + 1)));
    for (const double probe : {chip / 2, chip / 4}) {
        const auto strength = [&](double offset) {
            return std::abs(correlate(order, start + offset, turn));
        };
        start += probe * vertex(strength(-probe), strength(0), strength(probe));
    }
    // After a slip, the best time for the parts as they come lies midway between those of the two.
    const acquisition plain = measure(order, start, turn);
    const acquisition slipped = measure({inverted, true}, start + 0.5, turn);
    const double gained = slipped.amplitude * slipped.amplitude - plain.amplitude * plain.amplitude;
    const double noise = std::max(slipped.noise, slipped.amplitude * slipped.amplitude / 100);
    return length() * gained > slip_evidence * noise ? slipped : plain;
}

acquisition preamble_search::measure(iq_order order, double start, double turn)
{
    const double chip = d_store.samples_per_chip();
    const std::complex<double> gain = correlate(order, start, turn);
    return acquisition{start + chip * (length() - 1) / 2,
                       std::arg(gain),
                       turn,
                       std::abs(gain),
                       energy_of(d_chips.data(), d_preamble.size()) / length() - std::norm(gain),
                       order};
}

} // namespace gr::shaping
