// SPDX-License-Identifier: GPL-3.0-or-later
// A PDU as the payload of chains: the length of its metadata in 4 bytes, the metadata as GNU Radio
// serialises it (nothing if there is none), and its bytes.
#pragma once

#include "blocks/pdu_metadata.h"
#include "common/require.h"

#include <boost/endian/conversion.hpp>
#include <pmt/pmt.h>

#include <utility>
#include <vector>

namespace gr::shaping {

constexpr size_t max_record_bytes = size_t{1} << 26;

inline std::vector<uint8_t> to_record(const pmt::pmt_t& pdu)
{
    require(pmt::is_pair(pdu) && pmt::is_u8vector(pmt::cdr(pdu)),
            "it is not a pair of metadata and a vector of bytes");
    const std::vector<uint8_t> meta = serialize_metadata(pmt::car(pdu));
    std::vector<uint8_t> record(4 + meta.size());
    boost::endian::store_big_u32(record.data(), meta.size());
    std::copy(meta.begin(), meta.end(), record.begin() + 4);
    size_t size = 0;
    const uint8_t* bytes = pmt::u8vector_elements(pmt::cdr(pdu), size);
    require(record.size() + size <= max_record_bytes, "its ", size, " bytes are past the limit of ",
            max_record_bytes >> 20, " MiB; send them as a stream");
    record.insert(record.end(), bytes, bytes + size);
    return record;
}

inline pmt::pmt_t from_record(const std::vector<uint8_t>& record)
{
    require(record.size() >= 4 && boost::endian::load_big_u32(record.data()) <= record.size() - 4,
            "its metadata is longer than the PDU");
    const auto bytes = record.begin() + 4 + boost::endian::load_big_u32(record.data());
    return pmt::cons(
        deserialize_metadata(record.data() + 4, bytes - record.begin() - 4),
        pmt::init_u8vector(record.end() - bytes, std::vector<uint8_t>(bytes, record.end())));
}

} // namespace gr::shaping
