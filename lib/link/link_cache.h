// SPDX-License-Identifier: GPL-3.0-or-later
// The links that a reader of burst headers has heard of.
#pragma once

#include "link/link_description.h"

#include <deque>

namespace gr::shaping {

// Anyone can send a description, and building one can take a second. So the latest links are kept,
// and the work on others is limited by the signal that has been heard.
class link_cache
{
public:
    // The codes of `own` are the only ones that need not be built in.
    explicit link_cache(chain_format::sptr own) : d_own(std::move(own)) {}

    void earn(double chips);

    // Throws std::invalid_argument with the reason why it cannot.
    chain_format::sptr format_of(const std::vector<uint8_t>& bytes);

private:
    static constexpr double most_credit = 1 << 22;

    struct known_link {
        link_description description;
        chain_format::sptr format;
    };

    void forget_oldest();
    ldpc_code::sptr code_at_hand(uint64_t number) const;
    void spend(double chips);

    chain_format::sptr d_own;
    std::deque<known_link> d_known; // the latest first
    double d_credit = most_credit;
};

} // namespace gr::shaping
