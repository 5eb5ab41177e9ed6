// SPDX-License-Identifier: GPL-3.0-or-later
// A link in the 15 bytes of a burst's header. docs/waveform.md is the specification.
#pragma once

#include <gnuradio/shaping/chain_format.h>

#include <array>
#include <deque>

namespace gr::shaping {

using link_description = std::array<uint8_t, 15>;

constexpr std::array<const char*, 4> scheme_names{"bootstrap", "sparse-dense", "uniform", "pas"};
uint8_t scheme_number(const chain_format& format);

link_description describe(const chain_format& format);

// Come from what a thing does, so a code has the same one under any file name.
uint16_t fingerprint(const ldpc_code& code);
uint16_t fingerprint(const matcher& matcher, size_t k);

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
    ldpc_code::sptr code_of(const uint8_t* number);
    chain_format::sptr binary_format(const link_description& description);
    chain_format::sptr qam_format_of(const link_description& description);
    void spend(double chips);

    chain_format::sptr d_own;
    std::deque<known_link> d_known; // the latest first
    double d_credit = most_credit;
};

} // namespace gr::shaping
