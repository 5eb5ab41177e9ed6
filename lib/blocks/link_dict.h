// SPDX-License-Identifier: GPL-3.0-or-later
// The link that a receiver has heard, as its status shows it.
#pragma once

#include <gnuradio/shaping/qam_format.h>

#include "blocks/messages.h"
#include "blocks/symbol_budget.h"
#include "common/require.h"
#include "ldpc/families/families.h"
#include "link/link_text.h"
#include "mapping/ask.h"
#include "modem/packet/packet.h"

#include <array>

namespace gr::shaping {

// Only the family of 5G has too many names to keep them all.
inline pmt::pmt_t nr_code_symbol(const std::string& name)
{
    static auto& names = *new symbol_budget; // flowgraphs may run on during exit()
    return names.intern(name);
}

inline pmt::pmt_t code_symbol(const ldpc_code& code)
{
    return code.structure().family == &nr_family ? nr_code_symbol(code.name())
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

// The same for the words of a packet.
inline pmt::pmt_t link_dict(const packet_header& packet)
{
    const size_t levels = packet_levels(packet.mode);
    const size_t bits = word_bits(packet.word_bytes);
    const size_t symbols = word_symbols(packet.mode, packet.word_bytes);
    const double rate = static_cast<double>(bits) / static_cast<double>(symbols);
    return make_dict({{"link_version", pmt::from_long(3)},
                      {"scheme", pmt::intern("uniform")},
                      {"modulation", pmt::intern(modulation_names[levels - 1])},
                      {"rate", pmt::from_double(std::round(rate * 1e6) / 1e6)},
                      {"code", nr_code_symbol(join_text("nr-", bits, "-", 2 * levels * symbols))}});
}

} // namespace gr::shaping
