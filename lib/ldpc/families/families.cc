// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/families/families.h"

#include <gnuradio/shaping/ldpc_code.h>

#include <fstream>
#include <map>
#include <mutex>

namespace gr::shaping {

const std::vector<const code_family*>& code_families()
{
    static const std::vector<const code_family*> all{&dvb_family, &syndrome_family, &ccsds_family,
                                                     &wifi_family, &nr_family};
    return all;
}

bool looks_like(const std::string& name, const char* start)
{
    return name.rfind(start, 0) == 0 && !std::ifstream(name);
}

ldpc_code::sptr built_in_code(const code_family& family, const std::string& name)
{
    static std::mutex mutex;
    static std::map<std::string, std::weak_ptr<ldpc_code>> in_use;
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

const code_family* family_of(const std::string& name)
{
    for (const code_family* family : code_families())
        if (family->claims(name))
            return family;
    return nullptr;
}

} // namespace gr::shaping
