// SPDX-License-Identifier: GPL-3.0-or-later
// A PDU as the payload of chains: the length of its metadata in 4 bytes, the metadata, and its
// bytes.
#pragma once

#include "common/require.h"

#include <boost/endian/conversion.hpp>

#include <vector>

namespace gr::shaping {

constexpr size_t max_record_bytes = size_t{1} << 26;

inline std::vector<uint8_t> to_record(const std::vector<uint8_t>& metadata, const uint8_t* bytes,
                                      size_t size)
{
    require(4 + metadata.size() + size <= max_record_bytes, "its ", size,
            " bytes are past the limit of ", max_record_bytes >> 20, " MiB; send them as a stream");
    std::vector<uint8_t> record(4 + metadata.size() + size);
    boost::endian::store_big_u32(record.data(), metadata.size());
    std::copy_n(bytes, size, std::copy(metadata.begin(), metadata.end(), record.begin() + 4));
    return record;
}

// Where the bytes start, behind the metadata.
inline size_t start_of_bytes(const std::vector<uint8_t>& record)
{
    require(record.size() >= 4 && boost::endian::load_big_u32(record.data()) <= record.size() - 4,
            "a PDU arrived intact, but its metadata is longer than the PDU");
    return 4 + boost::endian::load_big_u32(record.data());
}

} // namespace gr::shaping
