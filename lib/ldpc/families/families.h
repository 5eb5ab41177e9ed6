// SPDX-License-Identifier: GPL-3.0-or-later
// The built-in codes. A name is a format: once released, its matrix never changes.
#pragma once

#include "ldpc/code_structure.h"

namespace gr::shaping {

class ldpc_code;

struct code_family {
    // Null where there are too many to list.
    std::vector<std::string> (*names)();
    // Whether the name is one of this family's, or looks like one.
    bool (*claims)(const std::string& name);
    // Refuses a name that only looks like one, with the names that there are.
    code_structure (*make)(const std::string& name);
};

extern const code_family dvb_family;
extern const code_family syndrome_family;
extern const code_family ccsds_family;
extern const code_family wifi_family;
extern const code_family nr_family;

const std::vector<const code_family*>& code_families();

// Whether the name starts like that, and no file has it. So a user's file keeps its name when a
// later release adds a family.
bool looks_like(const std::string& name, const char* start);

// Never a file, whatever its name. Those who ask while the code is in use share it.
std::shared_ptr<ldpc_code> built_in_code(const code_family& family, const std::string& name);

// Null if no family claims the name.
const code_family* family_of(const std::string& name);

} // namespace gr::shaping
