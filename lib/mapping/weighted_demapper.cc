// SPDX-License-Identifier: GPL-3.0-or-later
#include "mapping/weighted_demapper.h"

#include "mapping/variance_class.h"

namespace gr::shaping {
namespace {

constexpr double faintest_noise = 0x1p-24;
constexpr double erasing_noise = 0x1p16;

} // namespace

weighted_demapper::weighted_demapper(ask part) : d_part(std::move(part)), d_tables(variance_classes)
{
}

inline const ask_demapper& weighted_demapper::table_for(double noise)
{
    const unsigned number = class_of(static_cast<float>(noise));
    if (!d_tables[number])
        d_tables[number] = std::make_unique<ask_demapper>(d_part, middle_of_class(number));
    return *d_tables[number];
}

template <size_t levels>
void weighted_demapper::demap_levels(noisy_symbols symbols, size_t count, float gain,
                                     double noise_factor, double least_noise,
                                     ask_demapper::outputs out, size_t stride)
{
    const ask_demapper* table = &table_for(1);
    const float usual_scale = table->scale_for(gain);
    float variance = NAN;
    float scale = NAN;
    for (size_t i = 0; i < count; ++i) {
        if (symbols.variance(i) != variance) {
            variance = symbols.variance(i);
            const double noise = noise_factor * variance;
            const bool is_usable = noise >= 0 && noise < erasing_noise;
            scale = is_usable ? usual_scale : NAN;
            if (is_usable)
                table = &table_for(std::max(noise, least_noise));
        }
        table->look_up<levels>(symbols.values[i].real() * scale, out, 2 * i * stride);
        table->look_up<levels>(symbols.values[i].imag() * scale, out, (2 * i + 1) * stride);
    }
}

void weighted_demapper::demap(const noisy_symbols& symbols, size_t count, float gain,
                              double noise_factor, double least_noise,
                              const ask_demapper::outputs& out, size_t stride)
{
    constexpr std::array by_levels{
        &weighted_demapper::demap_levels<1>, &weighted_demapper::demap_levels<2>,
        &weighted_demapper::demap_levels<3>, &weighted_demapper::demap_levels<4>,
        &weighted_demapper::demap_levels<5>};
    (this->*by_levels[d_part.levels() - 1])(symbols, count, gain, noise_factor,
                                            std::clamp(least_noise, faintest_noise, erasing_noise),
                                            out, stride);
}

} // namespace gr::shaping
