// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/chain_header.h"

#include "common/crc.h"

#include <boost/endian/conversion.hpp>

namespace gr::shaping {

namespace endian = boost::endian;

std::array<uint8_t, chain_header::size> chain_header::bytes() const
{
    std::array<uint8_t, size> out{version, flags};
    endian::store_big_u16(&out[2], blocks);
    endian::store_big_u32(&out[4], number);
    endian::store_big_u32(&out[8], length);
    endian::store_big_u64(&out[12], offset);
    return out;
}

chain_header chain_header::parse(const uint8_t* bytes)
{
    return {bytes[0],
            bytes[1],
            endian::load_big_u16(bytes + 2),
            endian::load_big_u32(bytes + 4),
            endian::load_big_u32(bytes + 8),
            endian::load_big_u64(bytes + 12)};
}

uint64_t chain_header::block_key(size_t block) const
{
    return uint64_t{checksum(bytes().data(), size)} << 16 | block;
}

} // namespace gr::shaping
