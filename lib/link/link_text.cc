// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/link_text.h"

#include <gnuradio/shaping/qam_format.h>

#include <cmath>

namespace gr::shaping {
namespace {

void add_qam(const qam_format& format, std::vector<link_setting>& out)
{
    out.push_back({"modulation", format.modulation()});
    out.push_back({"rate", std::round(format.rate() * 1e6) / 1e6});
    out.push_back({"code", format.code()->name()});
    if (format.scheme() == "pas")
        out.push_back({"matcher", format.amplitude_matcher()});
    if (format.block_length() > 0)
        out.push_back({"block_length", long{format.block_length()}});
    if (format.peak_limit_db() > 0)
        out.push_back({"peak_limit", format.peak_limit_db()});
}

void add_binary(const chain_format& format, std::vector<link_setting>& out)
{
    out.push_back({"code", format.code()->name()});
    out.push_back({"ur_code", format.ur_code()->name()});
    if (format.scheme() == "uniform")
        return;
    const bool ghc = std::dynamic_pointer_cast<ghc_matcher>(format.matcher()) != nullptr;
    out.push_back({"matcher", std::string(ghc ? "ghc" : "ccdm")});
    out.push_back({"ones", format.matcher()->target_p_one()});
    if (ghc)
        out.push_back({"block_length", static_cast<long>(format.matcher()->block_length())});
}

} // namespace

std::vector<link_setting> link_settings(const chain_format& format)
{
    std::vector<link_setting> out{{"scheme", format.scheme()}};
    if (const auto* const qam = dynamic_cast<const qam_format*>(&format))
        add_qam(*qam, out);
    else
        add_binary(format, out);
    out.push_back({"blocks", long{format.blocks()}});
    return out;
}

} // namespace gr::shaping
