// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/encoding/encoders.h"

#include "ldpc/byte_kernels.h"

#include <cstring>

namespace gr::shaping {
namespace {

class syndrome_encoder : public check_encoder
{
public:
    syndrome_encoder(const circulant_form& form, size_t groups)
        : d_z(form.z), d_groups(groups), d_zeros(d_z), d_sources(doubled_offsets(form.layers, d_z))
    {
    }

    void encode(const uint8_t* data, uint8_t* checks) const override
    {
        thread_local std::vector<uint8_t> doubled;
        doubled.resize(2 * d_groups * d_z);
        for (size_t copy = 0; copy < 2 * d_groups; ++copy)
            std::memcpy(&doubled[copy * d_z], data + copy / 2 * d_z, d_z);
        for (const auto& sources : d_sources) {
            xor_rows(d_zeros.data(), doubled.data(), sources.data(), sources.size(), d_z, checks);
            checks += d_z;
        }
    }

private:
    size_t d_z;
    size_t d_groups;
    std::vector<uint8_t> d_zeros;
    std::vector<std::vector<uint32_t>> d_sources;
};

} // namespace

std::unique_ptr<const check_encoder> make_syndrome_encoder(const circulant_form& form,
                                                           size_t groups)
{
    return std::make_unique<syndrome_encoder>(form, groups);
}

} // namespace gr::shaping
