// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/packet/packet_writer.h"

#include "common/require.h"
#include "dsp/peak_reducer.h"
#include "modem/burst/burst_level.h"

namespace gr::shaping {

std::vector<sample> packet_writer::samples_of(packet_header header, const uint8_t* bytes)
{
    if (header.peak_limit == 0 && header.mode < packet_modes)
        header.peak_limit =
            static_cast<uint8_t>(std::lround(10 * packet_peak_limit_db(header.mode)));
    require(header.problem().empty(), header.problem());
    symbol_row symbols;
    d_codes.map_header(header, symbols);
    for (int word = 0; word < header.words; ++word)
        d_codes.map_word(header, word, bytes + word * header.word_bytes, symbols);

    const size_t reach = d_filter.reach();
    const auto scale = static_cast<float>(largest_sample / std::pow(10, header.peak_limit / 200.0));
    std::vector<sample> chips(reach + packet_header::silence_before);
    for (const sample& chip : packet_chips(std::get<std::vector<sample>>(symbols)))
        chips.push_back(scale * chip);
    chips.resize(header.chips() + 2 * reach + 1);
    std::vector<sample> samples(
        static_cast<size_t>(std::ceil(static_cast<double>(header.chips()) * d_samples_per_chip)));
    for (size_t i = 0; i < samples.size(); ++i)
        samples[i] = d_filter.at(chips.data(), static_cast<double>(reach) +
                                                   static_cast<double>(i) / d_samples_per_chip);
    peak_reducer::apply_to_all(samples, largest_sample, d_samples_per_chip);
    return samples;
}

} // namespace gr::shaping
