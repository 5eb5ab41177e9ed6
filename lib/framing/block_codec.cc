// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/block_codec.h"

#include "common/bits.h"
#include "common/crc.h"
#include "common/random.h"
#include "ldpc/code_structure.h"

#include <stdexcept>

namespace gr::shaping {

namespace endian = boost::endian;

codeword_sizes block_codec::sizes() const
{
    return {code()->k(), code()->n(), body_bytes(), code()->structure().sent_data(),
            d_mode->symbols()};
}

std::vector<uint8_t> block_codec::seal(const uint8_t* body, uint64_t key) const
{
    const block_matcher& matcher = d_mode->data_matcher();
    const size_t size = body_bytes();
    const size_t filled = bytes_for(matcher.max_bits()) - seed_bytes;
    auto plain = packed_buffer(8 * filled);
    std::copy_n(body, size, plain.begin());
    endian::store_big_u32(&plain[size], checksum(body, size));

    auto message = packed_buffer(matcher.max_bits());
    auto matched = packed_buffer(code()->k());
    for (uint32_t seed = 0; seed <= UINT16_MAX; ++seed) {
        endian::store_big_u16(message.data(), seed);
        random_bits(key << 16 | seed).scramble(plain.data(), &message[seed_bytes], filled);
        if (matcher.match(message.data(), matched.data()) >= 8 * (seed_bytes + size + crc_bytes))
            return matched;
    }
    throw std::logic_error("no scrambler seed makes the block fit"); // about every second one does
}

known_bits block_codec::foreseen(std::vector<uint8_t> body, const std::vector<uint8_t>& mask,
                                 uint64_t key) const
{
    body.resize(body_bytes());
    const std::vector<uint8_t> sealed = seal(body.data(), key); // the first seed always fits
    known_bits known(code()->k());
    for (size_t bit = 0; bit < 8 * (seed_bytes + mask.size()); ++bit)
        if (bit < 8 * seed_bytes || bit_at(mask.data(), bit - 8 * seed_bytes))
            known[bit] = bit_at(sealed.data(), bit);
    return known;
}

bool block_codec::open(const uint8_t* symbols, uint64_t key, uint8_t* body) const
{
    const block_matcher& matcher = d_mode->data_matcher();
    const size_t size = body_bytes();
    auto packed = packed_buffer(code()->k());
    auto message = packed_buffer(matcher.max_bits());
    pack_bits(symbols, code()->k(), packed.data());
    if (matcher.dematch(packed.data(), message.data()) < 8 * (seed_bytes + size + crc_bytes))
        return false;

    uint8_t* const plain = &message[seed_bytes];
    random_bits(key << 16 | endian::load_big_u16(message.data()))
        .scramble(plain, plain, size + crc_bytes);
    if (checksum(plain, size) != endian::load_big_u32(plain + size))
        return false;
    std::copy_n(plain, size, body);
    return true;
}

} // namespace gr::shaping
