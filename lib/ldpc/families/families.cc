// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/families/families.h"

#include <gnuradio/shaping/ldpc_code.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <mutex>

namespace gr::shaping {

// The order gives the families their numbers, so a new one goes to the end.
const std::vector<const code_family*>& code_families()
{
    static const auto& all = *new std::vector<const code_family*>{
        &dvb_family, &syndrome_family, &ccsds_family, &wifi_family, &nr_family};
    return all;
}

bool looks_like(const std::string& name, const char* start)
{
    return name.rfind(start, 0) == 0 && !std::ifstream(name);
}

ldpc_code::sptr built_in_code(const code_family& family, const std::string& name)
{
    static std::mutex mutex;
    // Never destroyed, like the tables: flowgraphs may run on during exit().
    static auto& in_use = *new std::map<std::string, std::weak_ptr<ldpc_code>>;
    {
        const std::lock_guard lock(mutex);
        for (auto entry = in_use.begin(); entry != in_use.end();)
            entry = entry->second.expired() ? in_use.erase(entry) : std::next(entry);
        if (const auto found = in_use.find(name); found != in_use.end())
            if (auto code = found->second.lock())
                return code;
    }
    const auto structure = std::make_shared<code_structure>(family.make(name));
    structure->family = &family;
    auto code = std::make_shared<ldpc_code>(structure);
    const std::lock_guard lock(mutex);
    in_use[name] = code;
    return code;
}

uint64_t built_in_number(const ldpc_code& code)
{
    const auto place = [](const auto& list, const auto& item) -> uint64_t {
        return std::find(list.begin(), list.end(), item) - list.begin();
    };
    const code_family* const family = code.structure().family;
    if (family == nullptr)
        return 0;
    const uint64_t offset = family->offset != nullptr ? family->offset(code.name()) : 0;
    return (place(code_families(), family) + 1) << member_bits |
           (family->number != nullptr ? family->number(code.k(), code.n()) + offset
                                      : place(family->names(), code.name()));
}

std::optional<family_member> built_in_member(uint64_t number)
{
    const uint64_t place = (number >> member_bits) - 1;
    const uint64_t member = number % (uint64_t{1} << member_bits);
    if (place >= code_families().size())
        return std::nullopt;
    const code_family& family = *code_families()[place];
    std::string name;
    if (family.name != nullptr)
        name = family.name(member);
    else if (const auto names = family.names(); member < names.size())
        name = names[member];
    if (name.empty())
        return std::nullopt;
    return family_member{&family, name,
                         family.microseconds != nullptr ? family.microseconds(member) : 2e4};
}

const code_family* family_of(const std::string& name)
{
    for (const code_family* family : code_families())
        if (family->claims(name))
            return family;
    return nullptr;
}

} // namespace gr::shaping
