// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/packet/packet_coding.h"

#include "common/crc.h"
#include "common/require.h"
#include "ldpc/families/families.h"

namespace gr::shaping {
namespace {

using namespace waveform;

constexpr uint64_t header_key = 7;

qam_mode::sptr nr_mode(size_t bits, size_t symbols, size_t levels)
{
    return qam_mode::uniform(
        built_in_code(nr_family, join_text("nr-", bits, "-", 2 * levels * symbols)), levels,
        levels > 1);
}

void map_bytes(const qam_mode& mode, const std::vector<uint8_t>& bytes, symbol_row& out)
{
    const ldpc_code& code = *mode.code();
    std::vector<uint8_t> data, codeword(code.n());
    append_unpacked(bytes.data(), code.k(), data);
    code.encode(data.data(), codeword.data());
    auto packed = packed_buffer(code.n());
    pack_bits(codeword.data(), code.n(), packed.data());
    mode.map(packed.data(), out);
}

} // namespace

std::vector<sample> packet_preamble()
{
    chip_sequence sequence(chip_sequence::packet_preamble);
    std::vector<sample> chips(packet_header::preamble_chips);
    std::generate(chips.begin(), chips.end(), [&] { return sequence.next(); });
    return chips;
}

std::vector<sample> packet_chips(const std::vector<sample>& symbols)
{
    std::vector<sample> chips = packet_preamble();
    chip_sequence pilots(chip_sequence::pilots), filler(chip_sequence::header);
    for (size_t first = 0; first < symbols.size(); first += qam_pilots.group_payload()) {
        for (size_t i = first; i < first + qam_pilots.group_payload(); ++i)
            chips.push_back(i < symbols.size() ? symbols[i] : filler.next());
        chips.push_back(pilots.next());
    }
    return chips;
}

void scramble_word(const packet_header& header, int word, uint8_t* bytes, size_t count)
{
    const uint64_t key =
        word < 0
            ? header_key
            : (uint64_t{checksum(header.bytes().data(), packet_header::size)} << 16) + 256 + word;
    random_bits(key).scramble(bytes, bytes, count);
}

packet_codes::packet_codes()
    : d_header{0, 0, nr_mode(8 * packet_header::size, qam_payload_chips, 1), nullptr}
{
}

packet_codes::entry& packet_codes::of_words(const packet_header& header)
{
    const auto known = std::find_if(d_latest.begin(), d_latest.end(), [&](const entry& each) {
        return each.number == header.mode && each.word_bytes == header.word_bytes;
    });
    if (known != d_latest.end()) {
        d_latest.splice(d_latest.begin(), d_latest, known);
        return d_latest.front();
    }
    if (d_latest.size() == most_entries)
        d_latest.pop_back();
    return d_latest.emplace_front(
        entry{header.mode, header.word_bytes,
              nr_mode(word_bits(header.word_bytes), word_symbols(header.mode, header.word_bytes),
                      packet_levels(header.mode)),
              nullptr});
}

void packet_codes::map_header(const packet_header& header, symbol_row& out) const
{
    auto bytes = packed_buffer(8 * packet_header::size);
    const auto plain = header.bytes();
    std::copy(plain.begin(), plain.end(), bytes.begin());
    scramble_word(header, -1, bytes.data(), plain.size());
    map_bytes(*d_header.mode, bytes, out);
}

void packet_codes::map_word(const packet_header& header, int word, const uint8_t* bytes,
                            symbol_row& out)
{
    const size_t size = header.word_bytes;
    auto sealed = packed_buffer(word_bits(size));
    std::copy_n(bytes, size, sealed.begin());
    boost::endian::store_big_u32(&sealed[size], checksum(bytes, size));
    scramble_word(header, word, sealed.data(), word_bits(size) / 8);
    map_bytes(*of_words(header).mode, sealed, out);
}

} // namespace gr::shaping
