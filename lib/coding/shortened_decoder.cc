// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/shortened_decoder.h"

#include "ldpc/code_structure.h"

namespace gr::shaping {
namespace {

// It has no encoder.
ldpc_code::sptr sent_by_column(const code_structure& code)
{
    const auto plain = std::make_shared<code_structure>();
    plain->name = code.name;
    plain->k = code.k;
    plain->gap_db = code.gap_db;
    plain->matrix = code.matrix;
    plain->circulants = code.circulants;
    return std::make_shared<ldpc_code>(plain);
}

} // namespace

shortened_decoder::shortened_decoder(ldpc_code::sptr code, int max_iterations)
    : d_code(std::move(code)), d_decoder(sent_by_column(d_code->structure()), max_iterations)
{
}

decode_result shortened_decoder::decode(const float* llrs, const known_bits& known, uint8_t* data)
{
    const float* const columns = d_code->structure().by_column(llrs, d_room);
    std::vector<float> all(columns, columns + d_decoder.code()->n());
    for (size_t bit = 0; bit < known.size(); ++bit)
        if (known[bit])
            all[bit] = *known[bit] ? INFINITY : -INFINITY;
    return d_decoder.decode(all.data(), data);
}

} // namespace gr::shaping
