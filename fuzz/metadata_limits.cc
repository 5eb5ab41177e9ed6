// SPDX-License-Identifier: GPL-3.0-or-later
// Both sides of each limit on PDU metadata. These inputs are larger than a fuzzer makes them.
#include "target.h"

#include "blocks/pdu_metadata.h"

using namespace gr::shaping;

namespace {

pmt::pmt_t receive(const std::string& bytes)
{
    return deserialize_metadata(reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size());
}

bool is_refused(const std::string& bytes, const char* cause)
{
    const pmt::pmt_t got = receive(bytes);
    const pmt::pmt_t key = pmt::intern("metadata_refused");
    return pmt::is_dict(got) && pmt::dict_has_key(got, key) &&
           pmt::symbol_to_string(pmt::dict_ref(got, key, got)).find(cause) != std::string::npos;
}

bool is_unsent(const pmt::pmt_t& metadata, const char* cause)
try {
    serialize_metadata(metadata);
    return false;
} catch (const std::invalid_argument& error) {
    return std::string(error.what()).find(cause) != std::string::npos;
}

bool arrives(const pmt::pmt_t& metadata)
{
    const std::vector<uint8_t> sent = serialize_metadata(metadata);
    return pmt::serialize_str(receive({sent.begin(), sent.end()})) == pmt::serialize_str(metadata);
}

void check_limit(const pmt::pmt_t& within, const pmt::pmt_t& past, const char* cause)
{
    ensure(arrives(within) && is_unsent(past, cause) && is_refused(pmt::serialize_str(past), cause),
           cause);
}

void check_sizes()
{
    check_limit(pmt::make_u8vector((16 << 20) - 8, 1), pmt::make_u8vector((16 << 20) - 7, 1),
                "16 MiB");
    check_limit(pmt::make_vector(16383, pmt::PMT_T), pmt::make_vector(16384, pmt::PMT_T),
                "16384 values");
    pmt::pmt_t list = pmt::PMT_NIL, nest = pmt::PMT_T;
    for (int i = 0; i < 8191; ++i)
        list = pmt::cons(pmt::PMT_T, list);
    check_limit(list, pmt::cons(pmt::PMT_T, list), "16384 values");
    for (int i = 0; i < 64; ++i)
        nest = pmt::make_tuple(nest);
    check_limit(nest, pmt::list1(nest), "64 deep");

    ensure(arrives(pmt::make_tuple()) && arrives(pmt::intern(std::string(65535, 'x'))),
           "a value within the limits is lost");
    ensure(is_unsent(pmt::intern(std::string(65536, 'x')), "65535 bytes"), "a long string is sent");
    const pmt::pmt_t ring = pmt::list1(pmt::PMT_T);
    pmt::set_cdr(ring, ring);
    ensure(is_unsent(ring, "16384 values"), "an endless list is sent");
    pmt::set_cdr(ring, pmt::PMT_NIL);

    const std::string whole = pmt::serialize_str(
        pmt::dict_add(pmt::make_dict(), pmt::intern("taps"), pmt::make_f32vector(3, 1)));
    for (size_t size = 1; size < whole.size(); ++size)
        ensure(is_refused(whole.substr(0, size), "cut short"), "cut metadata passes as whole");
    ensure(is_refused(whole + '\6', "stray bytes"), "stray bytes pass");
}

void check_budget()
{
    const auto symbol = [](int number) {
        std::string name = std::to_string(number);
        name.resize(0x8000, ' ');
        return std::string("\2\x80\0", 3) + name;
    };
    for (int i = 0; i < 1100; ++i)
        ensure(is_refused('\7' + symbol(-i), "cut short"), "refused metadata uses up the budget");
    int count = 0;
    while (count < 2000 && !is_refused(symbol(count), "64 MiB"))
        ++count;
    ensure(count > 1000 && count < 1024, "two copies of each string do not fill 64 MiB");
    ensure(pmt::is_symbol(receive(symbol(7))), "a known string is refused");
}

} // namespace

int main()
try {
    check_sizes();
    check_budget();
} catch (const std::exception& error) {
    ensure(false, error.what());
}
