// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/burst/burst_header.h"

#include "common/crc.h"
#include "common/require.h"
#include "framing/chain_layout.h"

#include <algorithm>
#include <cmath>

namespace gr::shaping {
namespace {

namespace endian = boost::endian;

constexpr size_t checked_bytes = burst_header_size - 4;

burst_header start_of_version_1(const modem_settings& settings)
{
    const chain_format& format = *settings.format;
    burst_header out{1, scheme_number(format), static_cast<uint8_t>(settings.durations[0]),
                     static_cast<uint8_t>(settings.durations[1])};
    endian::store_big_u24(&out[4], format.code()->n());
    endian::store_big_u24(&out[7], format.code()->k());
    endian::store_big_u16(&out[10], fingerprint(*format.code()));
    endian::store_big_u16(&out[12], fingerprint(*format.ur_code()));
    endian::store_big_u16(&out[14], fingerprint(*format.matcher(), format.code()->k()));
    return out;
}

std::string differences(const burst_header& heard, const burst_header& own,
                        const chain_format& format)
{
    const auto differ = [&](size_t first, size_t end) {
        return !std::equal(&heard[first], &heard[end], &own[first]);
    };
    std::string found;
    const auto add = [&](const auto&... text) {
        found += join_text(found.empty() ? "" : "; ", text...);
    };
    if (differ(1, 2))
        add("scheme ", heard[1] < scheme_names.size() ? scheme_names[heard[1]] : "unknown",
            ", not ", format.scheme());
    if (differ(2, 4))
        add("durations ", +heard[2], ",", +heard[3], ", not ", +own[2], ",", +own[3]);
    if (differ(4, 12))
        add("a code with n = ", endian::load_big_u24(&heard[4]),
            " and k = ", endian::load_big_u24(&heard[7]), ", not ", format.code()->name());
    // These two follow from the settings above, unless they were chosen.
    if (found.empty() && differ(14, 16))
        add("another matcher");
    if (found.empty() && differ(12, 14))
        add("another ur-block code than ", format.ur_code()->name());
    return found;
}

} // namespace

void check_burst_length(const modem_settings& settings)
{
    const auto [zero, one] = settings.durations;
    const size_t symbols = settings.format->chain_symbols();
    const bool qam = settings.qam() != nullptr;
    require(!qam || symbols <= longest_qam_chain, "a chain of ", symbols,
            " symbols is past the limit of ", longest_qam_chain, " for a burst; use fewer blocks");
    require(qam || static_cast<double>(symbols) * (zero + settings.format->p_one() * (one - zero)) <
                       3.5e9,
            "a chain of ", symbols,
            " symbols is past the limit of 3.5e9 chips for a burst; use fewer blocks");
}

header_writer::header_writer(const modem_settings& settings)
{
    check_burst_length(settings);
    if (settings.format->version() == 1) {
        d_start = start_of_version_1(settings);
        return;
    }
    const link_description link = describe(*settings.format);
    d_start[0] = 2;
    std::copy(link.begin(), link.end(), &d_start[1]);
    const auto [zero, one] = settings.durations;
    d_start[16] = settings.qam() != nullptr ? 0 : (zero - 1) << 4 | (one - 1);
}

void header_writer::set_link(const link_description& link)
{
    if (d_start[0] > 1 && (link[0] >> 4 == 0) == (d_start[1] >> 4 == 0))
        std::copy(link.begin(), link.end(), &d_start[1]);
}

void header_writer::set_peak_limit(double peak_limit_db)
{
    d_start[16] = static_cast<uint8_t>(std::min(std::round(10 * peak_limit_db), 255.0));
}

burst_header header_writer::header(size_t symbols, size_t ones, size_t segments) const
{
    burst_header out = d_start;
    if (out[0] == 1) {
        endian::store_big_u32(&out[16], symbols);
        endian::store_big_u32(&out[20], ones);
    } else {
        endian::store_big_u32(&out[17], symbols);
        endian::store_big_u24(&out[21], segments);
    }
    endian::store_big_u32(&out[checked_bytes], checksum(out.data(), checked_bytes));
    return out;
}

burst_contents header_reader::read(const burst_header& header)
{
    require(checksum(header.data(), checked_bytes) == endian::load_big_u32(&header[checked_bytes]),
            "a burst's header is damaged");
    if (header[0] == 1)
        return read_version_1(header);
    require(header[0] == 2, "the sender uses waveform version ", +header[0],
            "; this release reads versions 1 and 2");

    burst_contents burst{2,
                         nullptr,
                         {&header[1], &header[16]},
                         {(header[16] >> 4) + 1, (header[16] & 15) + 1},
                         endian::load_big_u32(&header[17]),
                         endian::load_big_u24(&header[21])};
    const bool is_qam = header[1] >> 4 != 0;
    if (is_qam) {
        burst.durations = {1, 1};
        burst.peak_limit_db = header[16] / 10.0;
    }
    const auto [shortest, longest] = std::minmax(burst.durations[0], burst.durations[1]);
    const bool fits =
        is_qam
            ? burst.symbols <= longest_qam_chain &&
                  burst.segments == waveform::qam_segments(burst.symbols)
            : shortest != longest && burst.symbols <= UINT32_MAX - waveform::tail_symbols &&
                  burst.segments >=
                      waveform::body_segments({shortest, shortest}, burst.symbols, 0) &&
                  burst.segments <= waveform::body_segments({longest, longest}, burst.symbols, 0);
    require(burst.symbols > 0 && fits, "a burst announces a length that no chain has");
    burst.format = d_links.format_of(burst.description);
    return burst;
}

burst_contents header_reader::read_version_1(const burst_header& header)
{
    if (d_own_start[0] == 0)
        d_own_start = start_of_version_1(d_own);
    const std::string other = differences(header, d_own_start, *d_own.format);
    require(other.empty(), "the sender has different settings: ", other);
    const uint32_t symbols = endian::load_big_u32(&header[16]);
    const uint32_t ones = endian::load_big_u32(&header[20]);
    require(ones <= symbols && symbols > 0 &&
                symbols <= d_own.format->layout().chain_symbols(chain_layout::max_blocks),
            "a burst announces ", ones, " ones in ", symbols, " symbols, which no chain has");
    return {1,       d_own.format,
            {},      d_own.durations,
            symbols, waveform::body_segments(d_own.durations, symbols, ones)};
}

} // namespace gr::shaping
