// SPDX-License-Identifier: GPL-3.0-or-later
// scripts/bench-release compiles this with the sources of the release.
#include "release_shim.h"

#include <gnuradio/shaping/bp_decoder.h>

void load_decoder(const char* code, loaded_decoder& loaded)
{
    using namespace gr::shaping;
    const auto decoder = std::make_shared<bp_decoder>(ldpc_code::make(code));
    loaded.simd_target = simd_target();
    loaded.decode = [decoder](const float* llrs, size_t frames, uint8_t* data) {
        for (size_t i = 0; i < frames; ++i)
            decoder->decode(llrs + i * decoder->code()->n(), data + i * decoder->code()->k());
    };
}
