// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/block_codec.h"

#include "common/bits.h"
#include "common/crc.h"
#include "common/random.h"
#include "ldpc/code_structure.h"

#include <stdexcept>

namespace gr::shaping {

namespace endian = boost::endian;

block_codec::block_codec(ldpc_code::sptr code, const matcher& matcher)
    : d_code(std::move(code)), d_matcher(matcher.for_code_block(d_code->k()))
{
}

block_codec::block_codec(ldpc_code::sptr code, std::shared_ptr<const block_matcher> matcher,
                         std::shared_ptr<const ask_frame> frame)
    : d_code(std::move(code)), d_matcher(std::move(matcher)), d_frame(std::move(frame))
{
}

block_codec uniform_codec(const ldpc_code::sptr& code, size_t levels)
{
    return {code, ghc_matcher::make(0.5, 1)->for_code_block(code->k()),
            std::make_shared<ask_frame>(*code, ask(levels))};
}

codeword_sizes block_codec::sizes() const
{
    return {d_code->k(), symbols(), body_bytes(), d_code->structure().sent_data()};
}

std::vector<uint8_t> block_codec::seal(const uint8_t* body, uint64_t key) const
{
    const size_t size = body_bytes();
    const size_t filled = bytes_for(d_matcher->max_bits()) - seed_bytes;
    auto plain = packed_buffer(8 * filled);
    std::copy_n(body, size, plain.begin());
    endian::store_big_u32(&plain[size], checksum(body, size));

    auto message = packed_buffer(d_matcher->max_bits());
    auto matched = packed_buffer(d_code->k());
    for (uint32_t seed = 0; seed <= UINT16_MAX; ++seed) {
        endian::store_big_u16(message.data(), seed);
        random_bits(key << 16 | seed).scramble(plain.data(), &message[seed_bytes], filled);
        if (d_matcher->match(message.data(), matched.data()) >= 8 * (seed_bytes + size + crc_bytes))
            return matched;
    }
    throw std::logic_error("no scrambler seed makes the block fit"); // about every second one does
}

bool block_codec::open(const uint8_t* symbols, uint64_t key, uint8_t* body) const
{
    const size_t size = body_bytes();
    auto packed = packed_buffer(d_code->k());
    auto message = packed_buffer(d_matcher->max_bits());
    pack_bits(symbols, d_code->k(), packed.data());
    if (d_matcher->dematch(packed.data(), message.data()) < 8 * (seed_bytes + size + crc_bytes))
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
