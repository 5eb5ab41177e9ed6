// SPDX-License-Identifier: GPL-3.0-or-later
// The dicts that blocks publish, and how often they log.
#pragma once

#include <gnuradio/shaping/bp_decoder.h>

#include <pmt/pmt.h>

#include <initializer_list>
#include <utility>

namespace gr::shaping {

// Logging the first, second, fourth ... time keeps a lasting fault from flooding the log.
constexpr bool is_worth_a_line(uint64_t count) { return (count & (count - 1)) == 0; }

inline pmt::pmt_t make_dict(std::initializer_list<std::pair<const char*, pmt::pmt_t>> entries,
                            pmt::pmt_t dict = pmt::make_dict())
{
    for (const auto& [key, value] : entries)
        dict = pmt::dict_add(dict, pmt::intern(key), value);
    return dict;
}

inline pmt::pmt_t decoding_stats(const decode_result& result)
{
    return make_dict({{"success", pmt::from_bool(result.success)},
                      {"iterations", pmt::from_long(result.iterations)},
                      {"corrected_bits", pmt::from_long(result.corrected_bits)}});
}

} // namespace gr::shaping
