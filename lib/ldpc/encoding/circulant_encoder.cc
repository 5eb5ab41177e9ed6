// SPDX-License-Identifier: GPL-3.0-or-later
// Carries out a circulant_plan with SIMD, on groups that are stored twice in a row.
#include "common/bits.h"
#include "ldpc/byte_kernels.h"
#include "ldpc/encoding/circulant_plan.h"
#include "ldpc/encoding/encoders.h"

#include <cstring>

namespace gr::shaping {
namespace {

class circulant_encoder : public check_encoder
{
public:
    circulant_encoder(const code_structure& code, const circulant_plan& plan)
        : d_z(code.circulants.z), d_row(round_up(d_z, kernel_bytes)), d_pitch(d_z + d_row),
          d_groups(plan.is_check.size()), d_slices(d_z > 256 ? 8 : 1), d_gap(plan.gap),
          d_zeros(d_row)
    {
        const circulant_form& form = code.circulants;
        for (uint32_t lane = 0; lane < form.column.size(); ++lane) {
            const uint32_t column = form.column[lane];
            const uint32_t offset = lane / d_z * d_pitch + lane % d_z;
            if (column < code.k)
                extend(d_data, column, offset);
            else if (column < code.matrix.sent())
                extend(d_checks, column - code.k, offset);
            else if (column == code.matrix.columns)
                extend(d_shortened, lane, offset);
            if (lane % d_z == 0 && !plan.is_check[lane / d_z])
                d_data_groups.push_back(lane / d_z);
        }

        std::vector<bool> needed(d_groups);
        const auto need = [&](const std::vector<circulant>& terms) {
            for (const circulant& c : terms)
                needed[c.group] = true;
        };
        for (size_t r = 0; r < d_gap.size(); ++r) {
            d_trial.push_back(sum_of(d_groups + r, form.layers[plan.gap_layers[r]]));
            need(form.layers[plan.gap_layers[r]]);
        }
        for (auto step = plan.steps.rbegin(); step != plan.steps.rend(); ++step) {
            d_final.insert(d_final.begin(), sum_of(step->group, step->terms));
            if (needed[step->group]) {
                d_trial.insert(d_trial.begin(), d_final.front());
                need(step->terms);
            }
        }
        for (size_t i = 0; i < d_gap.size(); ++i) {
            std::vector<circulant> terms;
            for (uint32_t r = 0; r < d_gap.size(); ++r)
                for (uint32_t shift = 0; shift < d_z; ++shift)
                    if (plan.inverse[i][r][shift] != 0)
                        terms.push_back({static_cast<uint32_t>(d_groups + r), shift});
            d_dense.push_back(sum_of(d_gap[i], terms));
        }
    }

    void encode(const uint8_t* data, uint8_t* checks) const override
    {
        thread_local std::vector<uint8_t> room;
        room.resize((d_groups + d_gap.size()) * d_pitch + d_row);
        uint8_t* const bits = room.data();
        for (const run& r : d_data)
            std::memcpy(bits + r.offset, data + r.bit, r.count);
        for (const run& r : d_shortened)
            std::memset(bits + r.offset, 0, r.count);
        for (const uint32_t group : d_data_groups)
            std::memcpy(bits + group * d_pitch + d_z, bits + group * d_pitch, d_z);
        for (const uint32_t group : d_gap)
            std::memset(bits + group * d_pitch, 0, 2 * d_z);

        for (const sum& s : d_trial)
            add_up(s, bits);
        solve_gap(bits);
        for (const sum& s : d_final)
            add_up(s, bits);
        for (const run& r : d_checks)
            std::memcpy(checks + r.bit, bits + r.offset, r.count);
    }

private:
    struct run {
        uint32_t bit;
        uint32_t offset;
        uint32_t count;
    };

    struct sum {
        uint32_t target;
        std::vector<uint32_t> offsets;
    };

    static void extend(std::vector<run>& runs, uint32_t bit, uint32_t offset)
    {
        if (runs.empty() || runs.back().bit + runs.back().count != bit ||
            runs.back().offset + runs.back().count != offset)
            runs.push_back({bit, offset, 0});
        ++runs.back().count;
    }

    sum sum_of(size_t group, const std::vector<circulant>& terms) const
    {
        sum result{static_cast<uint32_t>(group * d_pitch), {}};
        for (const circulant& c : terms)
            result.offsets.push_back(c.group * d_pitch + c.shift);
        return result;
    }

    void add_up(const sum& s, uint8_t* bits) const
    {
        xor_rows(d_zeros.data(), bits, s.offsets.data(), s.offsets.size(), d_row, bits + s.target);
        std::memcpy(bits + s.target + d_z, bits + s.target, d_z);
    }

    // The inverse may be dense. For a large z, each bit of a byte works on an eighth of the lanes.
    void solve_gap(uint8_t* bits) const
    {
        if (d_slices == 1) {
            for (const sum& s : d_dense)
                add_up(s, bits);
            return;
        }
        const size_t z = d_z;
        const size_t part = divide_up(z, d_slices);
        uint8_t* const spare = bits + (d_groups + d_gap.size()) * d_pitch;
        for (size_t r = 0; r < d_gap.size(); ++r) {
            uint8_t* const syndrome = bits + (d_groups + r) * d_pitch;
            std::fill_n(spare, z, 0);
            for (size_t slice = d_slices; slice-- > 0;)
                for (size_t i = 0; i < z; ++i)
                    spare[i] = 2 * spare[i] + syndrome[slice * part + i];
            std::memcpy(syndrome, spare, z);
            std::memcpy(syndrome + z, spare, z);
        }
        for (const sum& s : d_dense) {
            xor_rows(d_zeros.data(), bits, s.offsets.data(), s.offsets.size(),
                     round_up(part, kernel_bytes), spare, 0xff);
            uint8_t* const group = bits + s.target;
            for (size_t slice = 0; slice < d_slices; ++slice)
                for (size_t i = 0; i < part; ++i)
                    group[slice * part + i] = spare[i] >> slice & 1;
            std::memcpy(group + z, group, z);
        }
    }

    size_t d_z;
    size_t d_row;   // z in whole vectors
    size_t d_pitch; // from one group to the next
    size_t d_groups;
    size_t d_slices;
    std::vector<uint32_t> d_gap;
    std::vector<uint8_t> d_zeros;
    std::vector<uint32_t> d_data_groups;
    std::vector<run> d_data;
    std::vector<run> d_shortened;
    std::vector<run> d_checks;
    std::vector<sum> d_trial; // with a gap of zeros; the last ones are its syndrome
    std::vector<sum> d_dense;
    std::vector<sum> d_final;
};

} // namespace

std::unique_ptr<const check_encoder> make_circulant_encoder(const code_structure& code, bool even)
{
    const auto plan = circulant_plan::make(code, even);
    return plan ? std::make_unique<circulant_encoder>(code, *plan) : nullptr;
}

} // namespace gr::shaping
