// SPDX-License-Identifier: GPL-3.0-or-later
// An encoder for each kind of structure.
#pragma once

#include "ldpc/encoding/elimination.h"
#include "ldpc/staircase.h"

namespace gr::shaping {

// With each group stored twice in a row, a rotation is an offset. These are those of each layer.
inline std::vector<std::vector<uint32_t>>
doubled_offsets(const std::vector<std::vector<circulant>>& layers, size_t z)
{
    std::vector<std::vector<uint32_t>> offsets(layers.size());
    for (size_t layer = 0; layer < layers.size(); ++layer)
        for (const circulant& c : layers[layer])
            offsets[layer].push_back(c.group * 2 * z + c.shift);
    return offsets;
}

std::unique_ptr<const check_encoder> make_staircase_encoder(const staircase_table& table);

// Each check bit is the sum of its layer's circulants on the `groups` groups of data. z is a
// multiple of kernel_bytes.
std::unique_ptr<const check_encoder> make_syndrome_encoder(const circulant_form& form,
                                                           size_t groups);

// For any matrix, a bit at a time.
std::unique_ptr<const check_encoder> make_eliminating_encoder(elimination solver,
                                                              const code_structure& code);

} // namespace gr::shaping
