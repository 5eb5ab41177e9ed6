// SPDX-License-Identifier: GPL-3.0-or-later
// pmt::deserialize_str is not for input from the air: it allocates whatever a count asks for,
// recurses without limit, fills up vectors that were cut short, and reads tuples in quadratic time.
#include "blocks/pdu_metadata.h"

#include "blocks/messages.h"
#include "common/require.h"

#include <boost/endian/conversion.hpp>
#include <gnuradio/logger.h>
#include <pmt/pmt_serial_tags.h>

#include <atomic>
#include <mutex>
#include <unordered_set>

namespace gr::shaping {
namespace {

// The reason for a refusal becomes a symbol, so no message in this file quotes the input.

void check_size(size_t bytes)
{
    require(bytes <= max_metadata_bytes, "its metadata is past the limit of ",
            max_metadata_bytes >> 20, " MiB");
}

void count_value(size_t& values, size_t depth)
{
    require(++values <= max_metadata_values, "its metadata has more than ", max_metadata_values,
            " values");
    require(depth <= max_metadata_depth, "its metadata is nested more than ", max_metadata_depth,
            " deep");
}

void check_dict(const pmt::pmt_t& entry, const pmt::pmt_t& rest)
{
    require(pmt::is_pair(entry) && pmt::is_dict(rest), "its metadata has a malformed dict");
}

// Goes before pmt::serialize_str, which never returns from a value that contains itself.
class survey
{
public:
    void visit(pmt::pmt_t value, size_t depth)
    {
        for (; pmt::is_pair(value); value = pmt::cdr(value)) {
            count_value(d_values, depth);
            if (pmt::is_dict(value))
                check_dict(pmt::car(value), pmt::cdr(value));
            visit(pmt::car(value), depth + 1);
        }
        count_value(d_values, depth);
        if (pmt::is_vector(value) || pmt::is_tuple(value)) {
            const pmt::pmt_t items = pmt::to_tuple(value);
            for (size_t i = 0; i < pmt::length(items); ++i)
                visit(pmt::tuple_ref(items, i), depth + 1);
        } else if (pmt::is_symbol(value)) {
            const size_t size = pmt::symbol_to_string(value).size();
            require(size <= UINT16_MAX, "its metadata has a string of more than ", UINT16_MAX,
                    " bytes; use a vector of bytes");
            check_size(d_bytes += size);
        } else if (pmt::is_uniform_vector(value)) {
            check_size(d_bytes += pmt::length(value) * pmt::uniform_vector_itemsize(value));
        } else {
            require(pmt::is_null(value) || pmt::is_bool(value) || pmt::is_number(value),
                    "its metadata has a value that GNU Radio cannot serialise");
        }
    }

private:
    size_t d_values = 0;
    size_t d_bytes = 0;
};

using name_set = std::unordered_set<std::string_view>;

// Pays for all of the names, or throws and pays for none.
void pay_for_symbols(const name_set& names)
{
    constexpr size_t overhead = 192; // of a symbol in PMT's table and in this one
    static std::mutex mutex;
    static auto& paid = *new std::unordered_set<std::string>; // flowgraphs may run on during exit()
    static size_t spent = 0;

    const std::scoped_lock lock(mutex);
    size_t cost = 0;
    for (const std::string_view name : names)
        if (paid.count(std::string(name)) == 0)
            cost += 2 * name.size() + overhead;
    require(spent + cost <= symbol_budget_bytes, "its metadata has new strings, and the ",
            symbol_budget_bytes >> 20, " MiB for strings, which GNU Radio never frees, are used ",
            "up; send text that changes as a vector of bytes");
    spent += cost;
    for (const std::string_view name : names)
        paid.emplace(name);
}

class reader
{
public:
    // With `names`, it lists the symbols there and creates none.
    reader(const uint8_t* bytes, size_t size, name_set* names = nullptr)
        : d_next(bytes), d_left(size), d_names(names)
    {
    }

    pmt::pmt_t whole()
    {
        pmt::pmt_t result = value(0);
        require(d_left == 0, "its metadata is followed by stray bytes");
        return result;
    }

private:
    const uint8_t* take(uint64_t count)
    {
        require(count <= d_left, "its metadata is cut short");
        d_left -= count;
        d_next += count;
        return d_next - count;
    }

    template <typename T>
    T number()
    {
        return boost::endian::endian_load<T, sizeof(T), boost::endian::order::big>(take(sizeof(T)));
    }

    pmt::pmt_t value(size_t depth)
    {
        std::vector<std::pair<uint8_t, pmt::pmt_t>> cells; // of a list, with their tags
        auto tag = number<uint8_t>();
        for (; tag == PST_PAIR || tag == PST_DICT; tag = number<uint8_t>()) {
            count_value(d_values, depth);
            cells.emplace_back(tag, value(depth + 1));
        }
        count_value(d_values, depth);
        pmt::pmt_t rest = unpaired(tag, depth);
        for (auto cell = cells.rbegin(); cell != cells.rend(); ++cell) {
            const bool is_dict = cell->first == PST_DICT;
            if (is_dict)
                check_dict(cell->second, rest);
            rest = is_dict ? pmt::dcons(cell->second, rest) : pmt::cons(cell->second, rest);
        }
        return rest;
    }

    pmt::pmt_t unpaired(uint8_t tag, size_t depth)
    {
        switch (tag) {
        case PST_TRUE:
        case PST_FALSE:
            return pmt::from_bool(tag == PST_TRUE);
        case PST_NULL:
            return pmt::PMT_NIL;
        case PST_SYMBOL:
            return symbol();
        case PST_INT32:
            return pmt::from_long(number<int32_t>());
        case PST_INT64:
            return long_integer();
        case PST_UINT64:
            return pmt::from_uint64(number<uint64_t>());
        case PST_DOUBLE:
            return pmt::from_double(number<double>());
        case PST_COMPLEX: {
            const auto real = number<double>();
            return pmt::from_complex(real, number<double>());
        }
        case PST_VECTOR:
            return items(depth);
        case PST_TUPLE:
            return pmt::to_tuple(items(depth));
        case PST_UNIFORM_VECTOR:
            return uniform_vector();
        default:
            refuse("its metadata has a value of an unknown type");
        }
    }

    pmt::pmt_t long_integer()
    {
        const auto integer = number<int64_t>();
        require(static_cast<long>(integer) == integer,
                "its metadata has an integer that is too large for this computer");
        return pmt::from_long(static_cast<long>(integer));
    }

    pmt::pmt_t symbol()
    {
        const size_t size = number<uint16_t>();
        const std::string_view name(reinterpret_cast<const char*>(take(size)), size);
        if (d_names == nullptr)
            return pmt::intern(std::string(name));
        d_names->insert(name);
        return pmt::PMT_T;
    }

    pmt::pmt_t items(size_t depth)
    {
        std::vector<pmt::pmt_t> found;
        for (auto count = number<uint32_t>(); count > 0; --count)
            found.push_back(value(depth + 1));
        pmt::pmt_t vector = pmt::make_vector(found.size(), pmt::PMT_NIL);
        for (size_t i = 0; i < found.size(); ++i)
            pmt::vector_set(vector, i, found[i]);
        return vector;
    }

    // A complex item is two parts.
    template <typename Item, typename Part = Item>
    pmt::pmt_t numbers(pmt::pmt_t (*make)(size_t, const std::vector<Item>&))
    {
        const auto count = number<uint32_t>();
        take(number<uint8_t>()); // padding
        const uint8_t* bytes = take(uint64_t{count} * sizeof(Item));
        std::vector<Item> found(count);
        auto* parts = reinterpret_cast<Part*>(found.data());
        for (size_t i = 0; i < count * sizeof(Item) / sizeof(Part); ++i)
            parts[i] = boost::endian::endian_load<Part, sizeof(Part), boost::endian::order::big>(
                bytes + i * sizeof(Part));
        return make(count, found);
    }

    pmt::pmt_t uniform_vector()
    {
        switch (number<uint8_t>()) {
        case UVI_U8:
            return numbers<uint8_t>(pmt::init_u8vector);
        case UVI_S8:
            return numbers<int8_t>(pmt::init_s8vector);
        case UVI_U16:
            return numbers<uint16_t>(pmt::init_u16vector);
        case UVI_S16:
            return numbers<int16_t>(pmt::init_s16vector);
        case UVI_U32:
            return numbers<uint32_t>(pmt::init_u32vector);
        case UVI_S32:
            return numbers<int32_t>(pmt::init_s32vector);
        case UVI_U64:
            return numbers<uint64_t>(pmt::init_u64vector);
        case UVI_S64:
            return numbers<int64_t>(pmt::init_s64vector);
        case UVI_F32:
            return numbers<float>(pmt::init_f32vector);
        case UVI_F64:
            return numbers<double>(pmt::init_f64vector);
        case UVI_C32:
            return numbers<std::complex<float>, float>(pmt::init_c32vector);
        case UVI_C64:
            return numbers<std::complex<double>, double>(pmt::init_c64vector);
        default:
            refuse("its metadata has a vector of an unknown type");
        }
    }

    const uint8_t* d_next;
    size_t d_left;
    name_set* d_names;
    size_t d_values = 0;
};

} // namespace

std::vector<uint8_t> serialize_metadata(const pmt::pmt_t& metadata)
{
    if (pmt::is_null(metadata))
        return {};
    survey().visit(metadata, 0);
    const std::string bytes = pmt::serialize_str(metadata);
    check_size(bytes.size());
    return {bytes.begin(), bytes.end()};
}

pmt::pmt_t deserialize_metadata(const uint8_t* bytes, size_t size)
try {
    if (size == 0)
        return pmt::PMT_NIL;
    check_size(size);
    name_set names;
    reader(bytes, size, &names).whole();
    pay_for_symbols(names);
    return reader(bytes, size).whole();
} catch (const std::invalid_argument& error) {
    static std::atomic<uint64_t> refused = 0;
    if (const uint64_t count = ++refused; is_worth_a_line(count))
        gr::logger("shaping").warn("a PDU is delivered as bytes alone ({} so far): {}", count,
                                   error.what());
    return make_dict({{"metadata_refused", pmt::intern(error.what())}});
}

} // namespace gr::shaping
