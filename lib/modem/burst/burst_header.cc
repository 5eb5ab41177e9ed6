// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/burst/burst_header.h"

#include "common/crc.h"
#include "common/require.h"
#include "framing/chain_layout.h"

#include <algorithm>

namespace gr::shaping {
namespace {

namespace endian = boost::endian;

const std::array<const char*, 3> schemes{"bootstrap", "sparse-dense", "uniform"};

std::vector<uint8_t> probe(size_t bits)
{
    auto packed = packed_buffer(bits);
    random_bits(5).fill(packed.data(), bytes_for(bits));
    return packed;
}

// A fingerprint comes from what a thing does, so a code has the same one under any file name.
uint16_t fingerprint(const ldpc_code& code)
{
    std::vector<uint8_t> data, codeword(code.n());
    append_unpacked(probe(code.k()).data(), code.k(), data);
    code.encode(data.data(), codeword.data());
    return checksum(codeword.data(), codeword.size());
}

uint16_t fingerprint(const matcher& matcher, size_t k)
{
    const auto filler = matcher.for_code_block(k);
    auto packed = packed_buffer(k);
    filler->match(probe(filler->max_bits()).data(), packed.data());
    return checksum(packed.data(), bytes_for(k));
}

} // namespace

burst_header burst_header::of(const modem_settings& settings)
{
    const chain_format& format = *settings.format;
    burst_header header;
    header.scheme = std::find(schemes.begin(), schemes.end(), format.scheme()) - schemes.begin();
    header.durations = settings.durations;
    header.n = format.code()->n();
    header.k = format.code()->k();
    header.code = fingerprint(*format.code());
    header.ur_code = fingerprint(*format.ur_code());
    header.matcher = fingerprint(*format.matcher(), header.k);
    return header;
}

std::array<uint8_t, burst_header::size> burst_header::bytes() const
{
    std::array<uint8_t, size> out{version, scheme, static_cast<uint8_t>(durations[0]),
                                  static_cast<uint8_t>(durations[1])};
    endian::store_big_u24(&out[4], n);
    endian::store_big_u24(&out[7], k);
    endian::store_big_u16(&out[10], code);
    endian::store_big_u16(&out[12], ur_code);
    endian::store_big_u16(&out[14], matcher);
    endian::store_big_u32(&out[16], symbols);
    endian::store_big_u32(&out[20], ones);
    endian::store_big_u32(&out[24], checksum(out.data(), 24));
    return out;
}

std::optional<burst_header> burst_header::parse(const uint8_t* bytes)
{
    if (checksum(bytes, 24) != endian::load_big_u32(bytes + 24))
        return std::nullopt;
    return burst_header{bytes[0],
                        bytes[1],
                        {bytes[2], bytes[3]},
                        endian::load_big_u24(bytes + 4),
                        endian::load_big_u24(bytes + 7),
                        endian::load_big_u16(bytes + 10),
                        endian::load_big_u16(bytes + 12),
                        endian::load_big_u16(bytes + 14),
                        endian::load_big_u32(bytes + 16),
                        endian::load_big_u32(bytes + 20)};
}

std::string burst_header::problem_for(const burst_header& own, const chain_format& format) const
{
    if (version != current_version)
        return join_text("the sender uses waveform version ", +version,
                         "; this release reads version ", +current_version);

    std::string differences;
    const auto add = [&](const auto&... text) {
        differences += join_text(differences.empty() ? "" : "; ", text...);
    };
    if (scheme != own.scheme)
        add("scheme ", scheme < schemes.size() ? schemes[scheme] : "unknown", ", not ",
            format.scheme());
    if (durations != own.durations)
        add("durations ", durations[0], ",", durations[1], ", not ", own.durations[0], ",",
            own.durations[1]);
    if (n != own.n || k != own.k || code != own.code)
        add("a code with n = ", n, " and k = ", k, ", not ", format.code()->name());
    // These two follow from the settings above, unless they were chosen.
    if (differences.empty() && matcher != own.matcher)
        add("another matcher");
    if (differences.empty() && ur_code != own.ur_code)
        add("another ur-block code than ", format.ur_code()->name());
    if (!differences.empty())
        return "the sender has different settings: " + differences;

    if (ones > symbols || symbols > format.layout().chain_symbols(chain_layout::max_blocks))
        return join_text("a burst announces ", ones, " ones in ", symbols,
                         " symbols, which no chain has");
    return {};
}

} // namespace gr::shaping
