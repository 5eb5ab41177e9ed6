// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/turned_marker.h"

#include "common/bits.h"
#include "mapping/variance_class.h"

#include <volk/volk.h>

namespace gr::shaping {
namespace {

constexpr size_t length = marker_symbols / 2;
// The squared correlation over its variance. Chance passes a few times in 1e9 places, and a marker
// at -2 dB four times in five.
constexpr double threshold = 19;
constexpr size_t places_at_once = 2048;

using pattern = std::array<sample, length>;

pattern mapped(const std::vector<uint8_t>& bits)
{
    const auto part = [&](size_t i) { return std::sqrt(0.5F) * (bit_at(bits.data(), i) ? 1 : -1); };
    pattern symbols;
    for (size_t i = 0; i < length; ++i)
        symbols[i] = {part(2 * i), part(2 * i + 1)};
    return symbols;
}

const std::array<pattern, 2>& long_and_short()
{
    static const std::array<pattern, 2> both{mapped(marker()), mapped(short_marker(0))};
    return both;
}

// The geometric mean, roughly.
double usual_variance(const noisy_symbols& symbols, size_t count)
{
    size_t sum = 0;
    size_t usable = 0;
    for (size_t i = 0; i < count; ++i) {
        if (symbols.weight(i) > 0) {
            sum += class_of(symbols.variance(i));
            ++usable;
        }
    }
    return middle_of_class(sum / std::max<size_t>(usable, 1));
}

// Only the angles count, and less so on symbols that are noisier than usual.
std::vector<sample> directions_of(const noisy_symbols& symbols, size_t count)
{
    const double usual = usual_variance(symbols, count);
    std::vector<sample> directions(count);
    for (size_t i = 0; i < count; ++i) {
        const std::complex<double> value(symbols.values[i]);
        const double trust = std::min(symbols.weight(i) * usual, 1.0);
        if (trust > 0 && value != 0.0)
            directions[i] = sample(value * std::sqrt(trust / std::norm(value)));
    }
    return directions;
}

size_t find_among(const std::vector<sample>& directions, size_t places)
{
    double energy = 0;
    for (size_t i = 0; i + 1 < length; ++i)
        energy += std::norm(directions[i]);
    for (size_t place = 0; place < places; ++place) {
        energy += std::norm(directions[place + length - 1]);
        for (const pattern& symbols : long_and_short()) {
            sample sum;
            volk_32fc_x2_conjugate_dot_prod_32fc(&sum, &directions[place], symbols.data(), length);
            if (std::norm(sum) > threshold * energy + 1e-6) // past the rounding of `energy`
                return place;
        }
        energy -= std::norm(directions[place]);
    }
    return places;
}

} // namespace

size_t find_turned_marker(const noisy_symbols& symbols, size_t places)
{
    for (size_t first = 0; first < places; first += places_at_once) {
        const size_t count = std::min(places - first, places_at_once);
        const size_t place = find_among(directions_of(symbols + first, count + length - 1), count);
        if (place < count)
            return first + place;
    }
    return places;
}

turned_marker read_turned_marker(const noisy_symbols& start)
{
    const phase_fit as_long = fit_phase(start, long_and_short()[0].data(), length);
    const phase_fit as_short = fit_phase(start, long_and_short()[1].data(), length);
    const bool is_short = as_short.evidence > as_long.evidence;
    return {is_short, is_short ? as_short : as_long};
}

uint8_t turned_form_in(const noisy_symbols& start, sample phase)
{
    std::vector<sample> upright;
    phase_fit{phase, phase}.remove(start.values, short_marker_symbols / 2, upright);
    return form_in(noisy_symbols{upright.data(), start.variances});
}

} // namespace gr::shaping
