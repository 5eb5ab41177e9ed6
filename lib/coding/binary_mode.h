// SPDX-License-Identifier: GPL-3.0-or-later
// Each bit of a codeword is a symbol, and a matcher shapes the data bits.
#pragma once

#include <gnuradio/shaping/matcher.h>

#include "coding/mode.h"

namespace gr::shaping {

class binary_mode : public mode
{
public:
    binary_mode(const ldpc_code::sptr& code, matcher::sptr shaper);

    const matcher::sptr& shaper() const { return d_shaper; }

    size_t symbols() const override { return code()->n(); }
    size_t plain_bits() const override { return 1; }
    void map(const uint8_t* codeword, symbol_row& out) const override;
    void map_plain(const uint8_t* bits, size_t count, symbol_row& out) const override;
    sptr for_tail(const ldpc_code::sptr& code) const override;
    std::unique_ptr<mode_reader> reader(level_meter& meter, int max_iterations) const override;

private:
    matcher::sptr d_shaper;
};

} // namespace gr::shaping
