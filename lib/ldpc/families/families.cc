// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/families/families.h"

namespace gr::shaping {

const std::vector<const code_family*>& code_families()
{
    static const std::vector<const code_family*> all{&dvb_family};
    return all;
}

const code_family* family_of(const std::string& name)
{
    for (const code_family* family : code_families())
        if (family->claims(name))
            return family;
    return nullptr;
}

} // namespace gr::shaping
