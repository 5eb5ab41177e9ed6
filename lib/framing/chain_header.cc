// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/chain_header.h"

#include "common/crc.h"

#include <boost/endian/conversion.hpp>

#include <tuple>

namespace gr::shaping {

namespace endian = boost::endian;

bool chain_header::is_in_part_of(const chain_header& other) const
{
    const auto part = [](const chain_header& h) {
        return std::tie(h.version, h.flags, h.length, h.offset, h.stream, h.crc_before, h.crc_after,
                        h.data_chains, h.repair_chains);
    };
    return part(*this) == part(other);
}

std::vector<uint8_t> chain_header::bytes() const
{
    std::vector<uint8_t> out(size_of(current_version));
    out[0] = version;
    out[1] = flags;
    endian::store_big_u16(&out[2], blocks);
    endian::store_big_u32(&out[4], number);
    endian::store_big_u32(&out[8], length);
    endian::store_big_u64(&out[12], offset);
    endian::store_big_u64(&out[20], stream);
    endian::store_big_u32(&out[28], crc_before);
    endian::store_big_u32(&out[32], crc_after);
    out[36] = tail;
    out[37] = data_chains;
    out[38] = repair_chains;
    out[39] = index;
    out.resize(size_of(version));
    return out;
}

chain_header chain_header::parse(const uint8_t* bytes)
{
    chain_header header{bytes[0],
                        bytes[1],
                        endian::load_big_u16(bytes + 2),
                        endian::load_big_u32(bytes + 4),
                        endian::load_big_u32(bytes + 8),
                        endian::load_big_u64(bytes + 12)};
    if (header.version == 1)
        return header;
    header.stream = endian::load_big_u64(bytes + 20);
    header.crc_before = endian::load_big_u32(bytes + 28);
    header.crc_after = endian::load_big_u32(bytes + 32);
    header.tail = bytes[36];
    header.data_chains = bytes[37];
    header.repair_chains = bytes[38];
    header.index = bytes[39];
    return header;
}

uint64_t chain_header::block_key(size_t block) const
{
    return uint64_t{checksum(bytes().data(), size_of(version))} << 16 | block;
}

} // namespace gr::shaping
