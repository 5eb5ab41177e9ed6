// SPDX-License-Identifier: GPL-3.0-or-later
// What a search needs to know of a matcher, without building it for each code.
#pragma once

#include <gnuradio/shaping/matcher.h>

#include <boost/math/special_functions/gamma.hpp>

#include <cmath>

namespace gr::shaping {

class matcher_model
{
public:
    // Constant composition, or GHC over blocks of that length.
    matcher_model(double target, int block_length)
        : d_target(target),
          d_ghc(block_length > 0 ? ghc_matcher::make(target, block_length) : nullptr)
    {
    }

    double target() const { return d_target; }
    double p_one() const { return d_ghc ? d_ghc->p_one() : d_target; }
    bool is_constant() const { return !d_ghc; }

    // The bits that k symbols hold, or a few less.
    size_t capacity(size_t k) const
    {
        const auto length = static_cast<double>(k);
        if (d_ghc)
            return static_cast<size_t>(static_cast<double>(k - k % d_ghc->block_length()) *
                                       d_ghc->rate());
        using boost::math::lgamma;
        const double ones = std::round(d_target * length);
        const double words = lgamma(length + 1) - lgamma(ones + 1) - lgamma(length - ones + 1);
        return static_cast<size_t>(std::max(words / std::log(2.0) - 8, 0.0));
    }

    matcher::sptr make(size_t k) const
    {
        return d_ghc ? matcher::sptr(d_ghc) : ccdm_matcher::make(d_target, static_cast<int>(k));
    }

private:
    double d_target;
    ghc_matcher::sptr d_ghc;
};

} // namespace gr::shaping
