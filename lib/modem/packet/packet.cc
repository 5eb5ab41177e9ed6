// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/packet/packet.h"

#include "common/crc.h"
#include "common/require.h"

namespace gr::shaping {

namespace endian = boost::endian;

size_t packet_header::body_chips() const
{
    constexpr waveform::pilot_pattern pattern = waveform::qam_pilots;
    return divide_up(symbols(), pattern.group_payload()) * pattern.group_chips();
}

std::string packet_header::problem() const
{
    if (mode >= packet_modes)
        return join_text("a packet has the mode ", +mode, "; this release knows 0 to ",
                         packet_modes - 1);
    if (words == 0 || word_bytes == 0 || word_bytes > most_word_bytes(mode) ||
        symbols() > most_symbols)
        return "a packet announces a length that no packet has";
    if (peak_limit < 25 || peak_limit > 200)
        return "a packet announces a level that no packet has";
    return {};
}

std::array<uint8_t, packet_header::size> packet_header::bytes() const
{
    std::array<uint8_t, size> out{kind, mode, words, 0, 0, peak_limit};
    endian::store_big_u16(&out[3], word_bytes);
    endian::store_big_u16(&out[size - 2], checksum(out.data(), size - 2));
    return out;
}

std::optional<packet_header> packet_header::parse(const uint8_t* bytes)
{
    const packet_header header{bytes[0], bytes[1], bytes[2], endian::load_big_u16(bytes + 3),
                               bytes[5]};
    const auto expected = header.bytes();
    return std::equal(expected.begin(), expected.end(), bytes) ? std::optional(header)
                                                               : std::nullopt;
}

} // namespace gr::shaping
