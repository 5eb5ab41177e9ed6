// SPDX-License-Identifier: GPL-3.0-or-later
// A codeword as QAM symbols, with or without probabilistic amplitude shaping.
#pragma once

#include "coding/mode.h"
#include "mapping/ask_frame.h"

namespace gr::shaping {

class qam_mode : public mode
{
public:
    using sptr = std::shared_ptr<const qam_mode>;

    // For `reversed`, see ask_frame.
    static sptr uniform(const ldpc_code::sptr& code, size_t levels, bool reversed = false);

    // As in pas_matcher.
    static sptr shaped(const ldpc_code::sptr& code, size_t levels, double rate,
                       size_t sphere_length);

    qam_mode(const ldpc_code::sptr& code, std::shared_ptr<const block_matcher> matcher, ask part,
             size_t sphere_length, bool reversed = false);

    const ask_frame& bit_map() const { return d_map; }
    const ask& part() const { return d_map.part(); }
    size_t sphere_length() const { return d_sphere_length; } // 0 without ESS

    // Message bits per symbol.
    double rate() const { return static_cast<double>(capacity()) / static_cast<double>(symbols()); }

    size_t symbols() const override { return d_map.symbols(); }
    size_t plain_bits() const override { return 2; }
    void map(const uint8_t* codeword, symbol_row& out) const override;
    void map_plain(const uint8_t* bits, size_t count, symbol_row& out) const override;
    mode::sptr for_tail(const ldpc_code::sptr& code) const override { return uniform(code, 1); }
    std::unique_ptr<mode_reader> reader(level_meter& meter, int max_iterations) const override;

private:
    ask_frame d_map;
    size_t d_sphere_length;
};

} // namespace gr::shaping
