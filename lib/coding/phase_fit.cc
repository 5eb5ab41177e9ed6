// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/phase_fit.h"

namespace gr::shaping {
namespace {

// Fewer symbols after a slip could be a click.
constexpr size_t least_after_slip = 4;

// Without the care for infinities that makes the operator slow.
template <class Real>
std::complex<Real> times_conjugate(std::complex<Real> a, std::complex<Real> b)
{
    return {a.real() * b.real() + a.imag() * b.imag(), a.imag() * b.real() - a.real() * b.imag()};
}

} // namespace

void phase_fit::remove(const sample* symbols, size_t count, std::vector<sample>& out) const
{
    out.resize(out.size() + count);
    sample* const to = out.data() + out.size() - count;
    const auto turn = [&](size_t first, size_t end, sample phase) {
        for (size_t i = first; i < end; ++i)
            to[i] = times_conjugate(symbols[i], phase);
    };
    turn(0, slip, before);
    turn(slip, count, after);
}

phase_fit fit_phase(const noisy_symbols& received, const sample* sent, size_t count)
{
    using number = std::complex<double>;
    std::vector<number> sums(count + 1);
    double energy = 0;
    double usable = 0;
    for (size_t i = 0; i < count; ++i) {
        const number x(sent[i]), y(received.values[i]);
        const double weight = received.weight(i);
        sums[i + 1] = sums[i];
        if (weight == 0 || y == 0.0)
            continue;
        sums[i + 1] += weight * std::sqrt(std::norm(x) / std::norm(y)) * times_conjugate(y, x);
        energy += weight * std::norm(x);
        ++usable;
    }

    // A slip adds twice `rise` to the squared magnitude of the sum.
    double rise = 0;
    size_t slip = 0;
    number turn = 1;
    for (size_t i = 1; i + least_after_slip <= count; ++i) {
        const number step = times_conjugate(sums[count] - sums[i], sums[i]);
        for (const sample quarter : quarter_turns) {
            const double more = times_conjugate(step, number(quarter)).real() - step.real();
            if (more > rise) {
                rise = more;
                slip = i;
                turn = quarter;
            }
        }
    }
    number sum = sums[slip] + times_conjugate(sums[count] - sums[slip], turn);
    const double noise =
        std::max(energy * energy - std::norm(sum), 1e-9 * energy * energy) / usable;
    if (2 * rise < phase_fit::convincing * noise) {
        sum = sums[count];
        slip = 0;
        turn = 1;
    }
    if (sum == 0.0)
        return {};
    const number phase = sum / std::abs(sum);
    return {sample(phase), sample(phase * turn), slip, std::norm(sum) / noise};
}

settled_phase fit_settled_phase(const noisy_symbols& received, const sample* sent, size_t count)
{
    constexpr size_t shortest = 100;
    settled_phase best{0, fit_phase(received, sent, count)};
    for (size_t length = count / 2; length >= shortest; length /= 2) {
        const size_t first = count - length;
        const phase_fit end = fit_phase(received + first, sent + first, length);
        // The variance of a phase is at most 1 / evidence.
        if (end.evidence * std::norm(end.after - best.fit.after) > phase_fit::convincing &&
            end.evidence > 2 * phase_fit::convincing)
            best = {first, end};
    }
    return best;
}

} // namespace gr::shaping
