// SPDX-License-Identifier: GPL-3.0-or-later
// The dicts that blocks publish.
#pragma once

#include <gnuradio/shaping/bp_decoder.h>

#include <pmt/pmt.h>

#include <initializer_list>
#include <utility>

namespace gr::shaping {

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
