// SPDX-License-Identifier: GPL-3.0-or-later
// Variances in four classes to the octave, so that none is more than 0.5 dB from its class's
// middle.
#pragma once

#include <cstdint>
#include <cstring>

namespace gr::shaping {

constexpr unsigned variance_classes = 1024;

// The exponent and the first two bits of the mantissa.
inline unsigned class_of(float variance)
{
    uint32_t bits = 0;
    std::memcpy(&bits, &variance, sizeof bits);
    return (bits >> 21) % variance_classes;
}

inline float middle_of_class(unsigned number)
{
    const uint32_t bits = (2 * number + 1) << 20;
    float variance = 0;
    std::memcpy(&variance, &bits, sizeof bits);
    return variance;
}

} // namespace gr::shaping
