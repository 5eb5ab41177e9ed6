// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <zlib.h>

#include <cstddef>
#include <cstdint>

namespace gr::shaping {

// The CRC-32 of Ethernet and zip. zlib takes several bytes a step where Boost.CRC takes one.
inline uint32_t checksum(const uint8_t* bytes, size_t count, uint32_t earlier = 0)
{
    return static_cast<uint32_t>(crc32_z(earlier, bytes, count));
}

} // namespace gr::shaping
