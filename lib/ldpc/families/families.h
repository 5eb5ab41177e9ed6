// SPDX-License-Identifier: GPL-3.0-or-later
// The built-in codes. A name is a format: once released, its matrix never changes.
#pragma once

#include "ldpc/code_structure.h"

#include <optional>

namespace gr::shaping {

class ldpc_code;

struct code_family {
    // Null where there are too many to list.
    std::vector<std::string> (*names)();
    // Whether the name is one of this family's, or looks like one.
    bool (*claims)(const std::string& name);
    // Refuses a name that only looks like one, with the names that there are.
    code_structure (*make)(const std::string& name);

    // A member's number is a format too, of at most 36 bits. These two are null where it is the
    // place in names(). The name is empty, or one that make() refuses, if there is no such member.
    uint64_t (*number)(size_t k, size_t n) = nullptr;
    std::string (*name)(uint64_t number) = nullptr;
    // About how long make() takes. Null is at most 20 ms.
    double (*microseconds)(uint64_t number) = nullptr;
    // What a name adds to number(), where several have the same k and n.
    uint64_t (*offset)(const std::string& name) = nullptr;
};

struct family_member {
    const code_family* family;
    std::string name;
    double microseconds; // to build it
};

// A code's number is its family's, from 1 on, above that many bits for the member's.
constexpr int member_bits = 36;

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

// 0 if the code is not built in.
uint64_t built_in_number(const ldpc_code& code);

// Empty if this release does not know the number.
std::optional<family_member> built_in_member(uint64_t number);

// Null if no family claims the name.
const code_family* family_of(const std::string& name);

} // namespace gr::shaping
