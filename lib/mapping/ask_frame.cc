// SPDX-License-Identifier: GPL-3.0-or-later
#include "mapping/ask_frame.h"

#include "common/require.h"

#include <algorithm>
#include <numeric>

namespace gr::shaping {
namespace {

// 256-QAM gains 0.04 dB when its two least reliable levels share the first columns.
void trade_levels(std::vector<uint32_t>& row, const ldpc_code& code, size_t levels)
{
    const size_t parts = ask_frame::parts_for(code.n(), levels);
    for (size_t i = 0; levels == 4 && i < parts && parts + i < row.size(); ++i)
        if (i % 5 < 2)
            std::swap(row[i], row[parts + i]);
}

} // namespace

std::vector<uint32_t> data_in_row_order(const ldpc_code& code, size_t levels)
{
    const std::vector<uint32_t> places = code.data_positions();
    std::vector<uint32_t> order(code.k());
    std::iota(order.begin(), order.end(), 0);
    std::stable_partition(order.begin(), order.end(),
                          [&](uint32_t bit) { return places[bit] != ldpc_code::unsent; });
    trade_levels(order, code, levels);
    return order;
}

// The first columns of a standard's code have the most checks, and get the least reliable level.
// For 1024-QAM, Böcherer, Steiner and Schulte found a better order.
size_t turn_of(size_t level, size_t levels)
{
    constexpr std::array<size_t, most_levels> of_largest{4, 2, 3, 0, 1};
    return levels == most_levels ? of_largest[level] : levels - 1 - level;
}

ask_frame::ask_frame(const ldpc_code& code, ask part, bool reversed)
    : d_part(std::move(part)), d_bits(code.n()), d_parts(parts_for(d_bits, d_part.levels()))
{
    require(d_bits >= (d_part.levels() - 1) * d_parts, code.name(), " is too short for ",
            modulation_names[d_part.levels() - 1]);
    std::vector<bool> taken(d_bits);
    for (const uint32_t place : code.data_positions())
        if (place != ldpc_code::unsent)
            taken[d_places.emplace_back(place)] = true;
    for (uint32_t place = 0; place < d_bits; ++place)
        if (!taken[place])
            d_places.push_back(place);
    if (reversed)
        std::reverse(d_places.begin(), d_places.end());
    trade_levels(d_places, code, d_part.levels());
    if (std::is_sorted(d_places.begin(), d_places.end()))
        d_places = {};
}

void ask_frame::map(const uint8_t* codeword, size_t count, sample* symbols, size_t first) const
{
    const size_t levels = d_part.levels();
    std::vector<uint8_t> row(codeword, codeword + d_bits);
    for (size_t i = 0; i < d_places.size(); ++i)
        row[i] = codeword[d_places[i]];
    while (row.size() < levels * d_parts)
        row.push_back(row.size() % 2);
    std::vector<uint8_t> labels(2 * count);
    for (size_t level = 0; level < levels; ++level)
        std::transform(labels.begin(), labels.end(),
                       &row[turn_of(level, levels) * d_parts + 2 * first], labels.begin(),
                       [](uint8_t label, uint8_t bit) { return 2 * label + bit; });
    std::transform(labels.begin(), labels.end(), reinterpret_cast<float*>(symbols),
                   [&](uint8_t label) { return d_part.value(label); });
}

const float* ask_frame::demap(const sample* symbols, float gain, const ask_demapper& demapper,
                              std::vector<float>& room) const
{
    demapper.demap(reinterpret_cast<const float*>(symbols), d_parts, gain, rows_in(room));
    return in_code_order(room);
}

ask_demapper::outputs ask_frame::rows_in(std::vector<float>& room) const
{
    const size_t levels = d_part.levels();
    room.resize(levels * d_parts + d_places.size());
    ask_demapper::outputs out{};
    for (size_t level = 0; level < levels; ++level)
        out[level] = &room[turn_of(level, levels) * d_parts];
    return out;
}

const float* ask_frame::in_code_order(std::vector<float>& room) const
{
    if (d_places.empty())
        return room.data();
    float* const sorted = &room[d_part.levels() * d_parts];
    for (size_t i = 0; i < d_bits; ++i)
        sorted[d_places[i]] = room[i];
    return sorted;
}

} // namespace gr::shaping
