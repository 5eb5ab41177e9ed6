// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/families/families.h"

#include <fstream>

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

const code_family* family_of(const std::string& name)
{
    for (const code_family* family : code_families())
        if (family->claims(name))
            return family;
    return nullptr;
}

} // namespace gr::shaping
