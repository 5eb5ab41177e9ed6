// SPDX-License-Identifier: GPL-3.0-or-later
// The link that a receiver has heard, as its status shows it.
#pragma once

#include <gnuradio/shaping/qam_format.h>

#include "blocks/messages.h"
#include "blocks/symbol_budget.h"
#include "ldpc/families/families.h"
#include "link/link_text.h"

#include <array>

namespace gr::shaping {

// Only the family of 5G has too many names to keep them all.
inline pmt::pmt_t code_symbol(const ldpc_code& code)
{
    static auto& names = *new symbol_budget; // flowgraphs may run on during exit()
    return code.structure().family == &nr_family ? names.intern(code.name())
                                                 : pmt::intern(code.name());
}

inline pmt::pmt_t setting_value(const link_setting& setting, const chain_format& format)
{
    if (setting.name == "code" || setting.name == "ur_code")
        return code_symbol(setting.name == "code" ? *format.code() : *format.ur_code());
    if (const auto* const text = std::get_if<std::string>(&setting.value))
        return pmt::intern(*text);
    if (const auto* const whole = std::get_if<long>(&setting.value))
        return pmt::from_long(*whole);
    return pmt::from_double(std::get<double>(setting.value));
}

// The keys are the command's flags. PMT_NIL without a format.
inline pmt::pmt_t link_dict(const chain_format::sptr& format, int version,
                            const std::array<int, 2>& durations)
{
    if (!format)
        return pmt::PMT_NIL;
    pmt::pmt_t dict = make_dict({{"link_version", pmt::from_long(version)}});
    for (const link_setting& setting : link_settings(*format))
        if (setting.name != "blocks") // which a burst's header does not tell
            dict = make_dict({{setting.name.c_str(), setting_value(setting, *format)}}, dict);
    if (std::dynamic_pointer_cast<qam_format>(format))
        return dict;
    return make_dict({{"durations", pmt::make_tuple(pmt::from_long(durations[0]),
                                                    pmt::from_long(durations[1]))}},
                     dict);
}

} // namespace gr::shaping
