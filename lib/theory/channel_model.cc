// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/channel_model.h>

#include "common/random.h"
#include "common/require.h"
#include "theory/capacity.h"
#include "theory/gaussian_channel.h"

#include <cmath>

namespace gr::shaping {
namespace {

class flipping_channel : public channel_model
{
public:
    flipping_channel(double flip_zero, double flip_one, const duration_pair& durations)
        : channel_model(durations), d_flip{flip_zero, flip_one}
    {
    }

    void llrs(const float* outputs, size_t count, float* result) const override
    {
        const auto if_zero = static_cast<float>(std::log(d_flip[1]) - std::log1p(-d_flip[0]));
        const auto if_one = static_cast<float>(std::log1p(-d_flip[1]) - std::log(d_flip[0]));
        for (size_t i = 0; i < count; ++i)
            result[i] = outputs[i] != 0 ? if_one : if_zero;
    }

    recipe made_from() const override { return {"flipping", d_flip[0], d_flip[1]}; }
    bool has_binary_output() const override { return true; }

    discrete_channel matrix() const override
    {
        return {{{1 - d_flip[0], d_flip[0]}, {d_flip[1], 1 - d_flip[1]}},
                {durations()[0], durations()[1]}};
    }

    void transmit(const uint8_t* symbols, size_t count, random_bits& noise,
                  float* outputs) const override
    {
        const uint64_t limit[2] = {static_cast<uint64_t>(d_flip[0] * 0x1p63),
                                   static_cast<uint64_t>(d_flip[1] * 0x1p63)};
        random_bits local = noise; // stays in a register
        for (size_t i = 0; i < count; ++i) {
            const int symbol = symbols[i] & 1;
            outputs[i] =
                static_cast<float>(symbol ^ static_cast<int>(local() >> 1 < limit[symbol]));
        }
        noise = local;
    }

private:
    std::array<double, 2> d_flip;
};

} // namespace

channel_model::channel_model(const duration_pair& durations) : d_durations(durations)
{
    check_durations({durations[0], durations[1]});
}

channel_model::sptr channel_model::binary_symmetric(double epsilon, const duration_pair& durations)
{
    require(epsilon >= 0 && epsilon <= 0.5, "epsilon is ", epsilon, "; it must be from 0 to 0.5");
    return std::make_shared<flipping_channel>(epsilon, epsilon, durations);
}

channel_model::sptr channel_model::binary_asymmetric(double flip_zero, double flip_one,
                                                     const duration_pair& durations)
{
    require(flip_zero >= 0 && flip_one >= 0 && flip_zero + flip_one < 1, "a 0 flips with ",
            flip_zero, " and a 1 with ", flip_one,
            "; both must be at least 0, and their sum below 1");
    return std::make_shared<flipping_channel>(flip_zero, flip_one, durations);
}

channel_model::sptr channel_model::make(const recipe& from, const duration_pair& durations)
{
    if (from.kind == "on_off")
        return on_off(from.first, from.second, durations);
    if (from.kind == "gaussian")
        return std::make_shared<gaussian_channel>(from.first, from.second, durations);
    require(from.kind == "flipping", "this release has no channel of the kind '", from.kind, "'");
    return from.first == from.second ? binary_symmetric(from.first, durations)
                                     : binary_asymmetric(from.first, from.second, durations);
}

channel_model::sptr channel_model::for_ones(double /*p_one*/) const
{
    return std::const_pointer_cast<channel_model>(shared_from_this());
}

double channel_model::capacity() const { return find_capacity(matrix()).capacity; }

double channel_model::p_one() const { return find_capacity(matrix()).pmf[1]; }

} // namespace gr::shaping
