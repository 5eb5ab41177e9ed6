// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/qam_format.h>

#include "coding/qam_mode.h"
#include "common/require.h"
#include "framing/chain_layout.h"
#include "ldpc/families/dvb_tables.h"
#include "ldpc/families/families.h"

#include <cmath>

namespace gr::shaping {
namespace {

// Under half a second at the usual 500,000 symbols a second.
constexpr size_t usual_chain_symbols = 220000;
constexpr double rate_tolerance = 0.006; // for a rate that was typed with two decimals

ldpc_code::sptr uniform_code(size_t levels, double rate)
{
    if (rate == 0)
        return ldpc_code::make("dvbs2-3/4");
    std::string rates;
    for (const bool first_standard : {true, false}) {
        for (const dvb_table& table : dvb_tables()) {
            if (table.k + table.checks != 64800 ||
                first_standard != (std::string(table.name).rfind("dvbs2-", 0) == 0))
                continue;
            const double own = 2.0 * static_cast<double>(levels) * table.k / 64800;
            if (std::abs(own - rate) < rate_tolerance)
                return ldpc_code::make(table.name);
            if (first_standard)
                rates += join_text(rates.empty() ? "" : ", ", std::round(100 * own) / 100);
        }
    }
    refuse("rate is ", rate, "; uniform ", modulation_names[levels - 1], " gives ", rates,
           " bits per symbol on the DVB-S2 codes");
}

qam_mode::sptr uniform_frames(ldpc_code::sptr code, size_t levels, double rate)
{
    if (!code)
        code = uniform_code(levels, rate);
    auto frames = qam_mode::uniform(code, levels);
    require(rate == 0 || std::abs(frames->rate() - rate) < rate_tolerance, "rate is ", rate,
            "; with ", code->name(), ", uniform ", modulation_names[levels - 1], " gives only ",
            frames->rate(), " bits per symbol");
    return frames;
}

qam_mode::sptr shaped_frames(ldpc_code::sptr code, size_t levels, double rate, size_t block_length)
{
    if (!code)
        code = ldpc_code::make(levels == 2 ? "dvbs2-2/3" : levels == 3 ? "dvbs2-3/4" : "dvbs2-5/6");
    return qam_mode::shaped(code, levels, rate, block_length);
}

} // namespace

qam_format::sptr qam_format::make(const std::string& modulation, double rate, ldpc_code::sptr code,
                                  const std::string& scheme, const std::string& matcher,
                                  int block_length, int blocks, double peak_limit_db)
{
    const size_t levels = levels_of(modulation);
    require(scheme == "pas" || scheme == "uniform", "scheme is '", scheme,
            "'; for QAM it must be pas or uniform");
    const bool shaped = scheme == "pas" && levels > 1; // QPSK has no amplitudes to shape
    require(!shaped || matcher == "ccdm" || matcher == "ess", "matcher is '", matcher,
            "'; for QAM it must be ccdm or ess");
    require(!shaped || block_length == 0 ||
                (matcher == "ess" && block_length >= 2 && block_length <= 255),
            "block_length is ", block_length, "; it goes with ess, and must be from 2 to 255");
    require(blocks == 0 || (blocks >= 2 && blocks <= int{chain_layout::max_blocks}), "blocks is ",
            blocks, "; with the header, it must be from 2 to ", chain_layout::max_blocks);
    require(peak_limit_db == 0 || (peak_limit_db >= 2.5 && peak_limit_db <= 20),
            "the peak limit is ", peak_limit_db, " dB; it must be from 2.5 to 20");
    const size_t sphere = !shaped || matcher != "ess" ? 0 : block_length > 0 ? block_length : 96;

    const auto frames = shaped ? shaped_frames(std::move(code), levels, rate, sphere)
                               : uniform_frames(std::move(code), levels, rate);
    require(block_codec::body_bytes(frames->capacity()) > 0, "a frame of ", frames->code()->name(),
            " holds ", frames->capacity(),
            " bits at this rate, which leaves no byte beside seed and CRC");
    const size_t usual = std::clamp<size_t>(usual_chain_symbols / frames->symbols() + 1, 2,
                                            chain_layout::max_blocks);
    return std::make_shared<qam_format>(
        std::make_shared<chain_layout>(
            shaped ? "pas" : "uniform", blocks > 0 ? blocks : usual,
            qam_mode::uniform(built_in_code(nr_family, "nr-384-1920"), 1), frames,
            chain_header::current_version, [](size_t k) { return k; }),
        std::round(10 * peak_limit_db) / 10);
}

chain_format::sptr qam_format::with_layout(std::shared_ptr<const chain_layout> layout) const
{
    return std::make_shared<qam_format>(std::move(layout), d_peak_limit_db);
}

const qam_mode& qam_format::frame_mode() const
{
    return static_cast<const qam_mode&>(*layout().plain.mode());
}

std::string qam_format::modulation() const
{
    return modulation_names[frame_mode().part().levels() - 1];
}

std::string qam_format::amplitude_matcher() const
{
    return scheme() != "pas" ? "" : block_length() > 0 ? "ess" : "ccdm";
}

double qam_format::rate() const { return frame_mode().rate(); }
size_t qam_format::frame_symbols() const { return frame_mode().symbols(); }
int qam_format::block_length() const { return static_cast<int>(frame_mode().sphere_length()); }
std::vector<double> qam_format::amplitude_pmf() const { return frame_mode().part().pmf(); }

} // namespace gr::shaping
