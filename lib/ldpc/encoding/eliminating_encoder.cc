// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/encoding/encoders.h"

namespace gr::shaping {
namespace {

class eliminating_encoder : public check_encoder
{
public:
    eliminating_encoder(elimination solver, const code_structure& code)
        : d_solver(std::move(solver)), d_listed(code.listed_column), d_k(code.k),
          d_sent(code.matrix.sent())
    {
    }

    void encode(const uint8_t* data, uint8_t* checks) const override
    {
        std::vector<uint8_t> bits(d_listed.size());
        for (size_t i = 0; i < d_k; ++i)
            bits[d_listed[i]] = data[i] & 1;
        d_solver.complete(bits.data());
        for (size_t i = d_k; i < d_sent; ++i)
            checks[i - d_k] = bits[d_listed[i]];
    }

private:
    elimination d_solver;
    std::vector<uint32_t> d_listed;
    size_t d_k;
    size_t d_sent;
};

} // namespace

std::unique_ptr<const check_encoder> make_eliminating_encoder(elimination solver,
                                                              const code_structure& code)
{
    return std::make_unique<eliminating_encoder>(std::move(solver), code);
}

} // namespace gr::shaping
