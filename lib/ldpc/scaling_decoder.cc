// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/scaling_decoder.h"

#include "ldpc/second_try.h"

#include <cmath>

namespace gr::shaping {
namespace {

// The mean magnitude of Gaussian LLRs that leave four fifths of the doubt that the check bits can
// settle. Their deviation is from Brännström, Rasmussen and Grant's fit to the J function.
double magnitude_at_limit(const ldpc_code& code)
{
    const double information = 1 - 0.8 * static_cast<double>(code.n() - code.k()) / code.n();
    const double sigma =
        std::pow(-std::log2(1 - std::pow(information, 1 / 1.1064)) / 0.3073, 1 / (2 * 0.8935));
    return sigma * std::sqrt(2 / M_PI) * std::exp(-sigma * sigma / 8) +
           sigma * sigma / 2 * std::erf(sigma / std::sqrt(8.0));
}

} // namespace

scaling_decoder::scaling_decoder(const ldpc_code::sptr& code, int max_iterations)
    : d_decoder(code, max_iterations), d_magnitude(magnitude_at_limit(*code)), d_scaled(code->n())
{
}

decode_result scaling_decoder::decode(const float* soft_bits, uint8_t* data)
{
    double sum = 0;
    size_t count = 0;
    for (size_t i = 0; i < d_scaled.size(); ++i) {
        const bool counts = std::isfinite(soft_bits[i]) && soft_bits[i] != 0;
        sum += counts ? std::abs(soft_bits[i]) : 0;
        count += counts ? 1 : 0;
    }
    const double scale = count > 0 ? d_magnitude * static_cast<double>(count) / sum : 1;
    for (size_t i = 0; i < d_scaled.size(); ++i)
        d_scaled[i] = static_cast<float>(scale * soft_bits[i]);

    const decode_result first = d_decoder.decode(d_scaled.data(), data);
    if (first.success)
        return first;
    return second_try(first, data, d_decoder.code()->k(),
                      [&](uint8_t* bits) { return d_decoder.decode(soft_bits, bits); });
}

} // namespace gr::shaping
