// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/encoding/encoders.h"

#include "common/bits.h"
#include "ldpc/byte_kernels.h"

#include <cstring>

namespace gr::shaping {
namespace {

class staircase_encoder : public check_encoder
{
public:
    explicit staircase_encoder(const staircase_table& table)
        : d_z(table.z), d_groups(table.addresses.size()), d_shortened(table.shortened),
          d_punctured(table.punctured), d_pitch(round_up(d_z, kernel_bytes))
    {
        for (const auto& layer : data_circulants(table)) {
            d_sources.emplace_back();
            for (const circulant& c : layer)
                d_sources.back().push_back(c.group * 2 * d_z + c.shift);
        }
    }

    void encode(const uint8_t* data, uint8_t* checks) const override
    {
        const size_t layers = d_sources.size();
        thread_local std::vector<uint8_t> doubled, sums, all;
        doubled.resize(d_groups * 2 * d_z + d_pitch);
        sums.resize((layers + 1) * d_pitch);

        // With each group stored twice in a row, a rotation is an offset.
        for (size_t group = 0; group < d_groups; ++group) {
            const size_t zeros = group == 0 ? d_shortened : 0;
            for (uint8_t* copy : {&doubled[group * 2 * d_z], &doubled[(group * 2 + 1) * d_z]}) {
                std::memset(copy, 0, zeros);
                std::memcpy(copy + zeros, data, d_z - zeros);
            }
            data += d_z - zeros;
        }

        // The accumulator runs down each lane, through all layers, and carries into the next lane.
        uint8_t* const carry = sums.data();
        std::memset(carry, 0, d_pitch);
        for (size_t layer = 0; layer < layers; ++layer)
            xor_rows(&sums[layer * d_pitch], doubled.data(), d_sources[layer].data(),
                     d_sources[layer].size(), d_pitch, &sums[(layer + 1) * d_pitch]);
        for (size_t lane = 1; lane < d_z; ++lane)
            carry[lane] = carry[lane - 1] ^ sums[layers * d_pitch + lane - 1];
        const uint32_t first_row = 0;
        for (size_t layer = 1; layer <= layers; ++layer)
            xor_rows(&sums[layer * d_pitch], carry, &first_row, 1, d_pitch, &sums[layer * d_pitch]);

        if (d_punctured.empty()) {
            transpose_bytes(&sums[d_pitch], d_pitch, layers, d_z, checks, layers);
            return;
        }
        all.resize(layers * d_z);
        transpose_bytes(&sums[d_pitch], d_pitch, layers, d_z, all.data(), layers);
        auto next = all.begin();
        for (const uint32_t gone : d_punctured) {
            checks = std::copy(next, all.begin() + gone, checks);
            next = all.begin() + gone + 1;
        }
        std::copy(next, all.end(), checks);
    }

private:
    size_t d_z;
    size_t d_groups;
    size_t d_shortened;
    std::vector<uint32_t> d_punctured;
    size_t d_pitch;
    std::vector<std::vector<uint32_t>> d_sources; // per layer, offsets into the doubled data
};

} // namespace

std::unique_ptr<const check_encoder> make_staircase_encoder(const staircase_table& table)
{
    return std::make_unique<staircase_encoder>(table);
}

} // namespace gr::shaping
