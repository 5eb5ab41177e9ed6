// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/pas_matcher.h"

#include "common/require.h"
#include "ldpc/code_structure.h"
#include "mapping/ask_frame.h"
#include "matching/composition_coder.h"

#include <cmath>

namespace gr::shaping {
namespace {

// How many bits per symbol shaping takes from the code's unshaped rate by default, by levels - 2.
// On the default codes, that leaves the rates which Böcherer, Steiner and Schulte published.
constexpr std::array usual_redundancy{4 * 2. / 3 - 2.26, 6 * 3. / 4 - 3.7, 8 * 5. / 6 - 5.92,
                                      10 * 5. / 6 - 7.24};

} // namespace

pas_matcher::pas_matcher(const ldpc_code& code, size_t levels, double rate, size_t block_length)
    : d_levels(levels), d_k(code.k()), d_order(data_in_row_order(code, levels))
{
    const char* const modulation = modulation_names[levels - 1];
    const amplitude_settings settings{levels - 1, ask_frame::parts_for(code.n(), levels),
                                      block_length};
    const size_t labels = settings.amplitude_bits * settings.length;
    const size_t sent = d_k - code.structure().unsent_data;
    require(sent >= labels, "shaped ", modulation, " needs ", labels, " data bits among the ",
            code.n(), " that ", code.name(), " sends, a share of ", levels - 1, "/", levels,
            ", but there are ", sent, "; use a code of higher rate or a smaller constellation");
    require(settings.length <= composition_coder::max_general_length, code.name(), " has ",
            settings.length, " amplitudes in a frame; the limit is ",
            composition_coder::max_general_length);
    d_free_bits = d_k - labels;
    const double symbols = static_cast<double>(settings.length) / 2;
    const double least = static_cast<double>(d_free_bits) + 1;
    const auto most = static_cast<double>(d_free_bits + settings.most_bits());
    const double usual = static_cast<double>(d_k) - usual_redundancy[levels - 2] * symbols;
    const double bits = rate == 0 ? std::min(std::round(usual), most) : std::round(rate * symbols);
    require(bits >= least && bits <= most, "rate is ", rate, "; with ", code.name(), ", shaped ",
            modulation, " gives from ", std::ceil(least / symbols * 1000) / 1000, " to ",
            std::floor(most / symbols * 1000) / 1000, " bits per symbol");
    d_matched_bits = static_cast<size_t>(bits) - d_free_bits;
    d_coder = amplitude_coder(settings, d_matched_bits);
    if (std::is_sorted(d_order.begin(), d_order.end()))
        d_order = {};
}

size_t pas_matcher::match(const uint8_t* bits, uint8_t* symbols) const
{
    const size_t length = d_coder->length();
    std::vector<uint8_t> message, amplitudes(length), row(d_k);
    append_unpacked(bits, capacity(), message);
    auto word = packed_buffer(d_coder->word_bits());
    pack_bits(message.data(), d_matched_bits, word.data());
    d_coder->match(word.data(), amplitudes.data());
    for (size_t level = 1; level < d_levels; ++level)
        std::transform(amplitudes.begin(), amplitudes.end(),
                       &row[turn_of(level, d_levels) * length],
                       [mask = 1 << (d_levels - 1 - level)](uint8_t number) {
                           return (gray(number) & mask) != 0 ? 1 : 0;
                       });
    std::copy_n(message.begin() + d_matched_bits, d_free_bits, row.end() - d_free_bits);

    std::vector<uint8_t> data(d_order.size());
    for (size_t i = 0; i < d_order.size(); ++i)
        data[d_order[i]] = row[i];
    pack_bits(data.empty() ? row.data() : data.data(), d_k, symbols);
    return capacity();
}

size_t pas_matcher::dematch(const uint8_t* symbols, uint8_t* bits) const
{
    const size_t length = d_coder->length();
    std::vector<uint8_t> message, amplitudes(length), row;
    append_unpacked(symbols, d_k, row);
    for (size_t i = 0; i < d_order.size(); ++i)
        row[i] = bit_at(symbols, d_order[i]);
    for (size_t level = 1; level < d_levels; ++level)
        std::transform(
            amplitudes.begin(), amplitudes.end(), &row[turn_of(level, d_levels) * length],
            amplitudes.begin(),
            [](uint8_t number, uint8_t bit) { return 2 * number + (bit ^ (number & 1)); });
    auto word = packed_buffer(d_coder->word_bits());
    if (!d_coder->dematch(amplitudes.data(), word.data()))
        return 0;
    append_unpacked(word.data(), d_coder->word_bits(), message);
    // Where the coder's words are longer than the message needs, match() fills them with zeros.
    if (std::find(message.begin() + d_matched_bits, message.end(), 1) != message.end())
        return 0;
    message.resize(d_matched_bits);
    message.insert(message.end(), row.end() - d_free_bits, row.end());
    pack_bits(message.data(), message.size(), bits);
    return capacity();
}

} // namespace gr::shaping
