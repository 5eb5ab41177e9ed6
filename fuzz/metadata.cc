// SPDX-License-Identifier: GPL-3.0-or-later
// PDU metadata is refused with a reason, or means what it means to GNU Radio and can be sent on.
#include "target.h"

#include "blocks/pdu_metadata.h"

using namespace gr::shaping;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    const pmt::pmt_t metadata = deserialize_metadata(data, size);
    const std::vector<uint8_t> sent = serialize_metadata(metadata);
    ensure(serialize_metadata(deserialize_metadata(sent.data(), sent.size())) == sent,
           "a receiver does not give back what a sender accepts");
    if (size == 0 ||
        (pmt::is_dict(metadata) && pmt::dict_has_key(metadata, pmt::intern("metadata_refused"))))
        return 0;

    pmt::pmt_t expected;
    try {
        expected = pmt::deserialize_str({data, data + size});
    } catch (const std::logic_error&) { // it reads no empty tuple and no long symbol
        return 0;
    }
    ensure(pmt::serialize_str(metadata) == pmt::serialize_str(expected),
           "GNU Radio reads another value");
    return 0;
}
