// SPDX-License-Identifier: GPL-3.0-or-later
// How bench_release calls the decoder of another revision, whose classes have the names of ours.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>

struct loaded_decoder {
    std::string simd_target;
    std::function<void(const float* llrs, size_t frames, uint8_t* data)> decode;
};

// `code` is a built-in name or a file.
extern "C" __attribute__((visibility("default"))) void load_decoder(const char* code,
                                                                    loaded_decoder& loaded);
