// SPDX-License-Identifier: GPL-3.0-or-later
// What the fuzz targets share. A target must not crash, and checks its own promises with ensure().
#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size);

inline void ensure(bool promise, const char* broken)
{
    if (!promise) {
        std::fprintf(stderr, "%s\n", broken);
        std::abort();
    }
}

// Hands out the input as numbers, and zeros once it is used up.
class choices
{
public:
    choices(const uint8_t* data, size_t size) : d_next(data), d_end(data + size) {}

    bool left() const { return d_next < d_end; }

    uint64_t take(size_t bytes = 1)
    {
        uint64_t value = 0;
        while (bytes-- > 0)
            value = value << 8 | (left() ? *d_next++ : 0);
        return value;
    }

private:
    const uint8_t* d_next;
    const uint8_t* d_end;
};
