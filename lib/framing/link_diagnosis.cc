// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/link_diagnosis.h"

#include <gnuradio/shaping/qam_format.h>

#include "common/require.h"
#include "framing/chain_layout.h"
#include "framing/turned_marker.h"

#include <algorithm>

namespace gr::shaping {
namespace {

std::string details_of(const chain_format& format)
{
    if (const auto* const qam = dynamic_cast<const qam_format*>(&format))
        return join_text(qam->modulation(), ", rate ", qam->rate());
    return join_text("ur-block ", format.ur_code()->name(),
                     ", P(1) = ", format.matcher()->target_p_one());
}

} // namespace

link_diagnosis::link_diagnosis(const chain_format& format)
    : d_format(join_text(format.scheme(), ", ", format.code()->name(), ", ", details_of(format))),
      d_plain_bits(format.layout().plain_bits),
      d_ur_symbols(d_plain_bits * format.layout().symbols(0)),
      d_patience(3 * uint64_t{format.chain_symbols()})
{
}

size_t link_diagnosis::find_in(const std::vector<float>& bits, size_t places) const
{
    if (d_plain_bits == 1)
        return find_marker(bits.data(), places);
    return 2 *
           find_turned_marker({reinterpret_cast<const sample*>(bits.data()), nullptr}, places / 2);
}

void link_diagnosis::watch(const observations& symbols, size_t symbol_count)
{
    if (d_over)
        return;
    const float* const llrs = symbols.plain_bits();
    const size_t count = d_plain_bits * symbol_count;
    d_symbols += count;
    d_recent.insert(d_recent.end(), llrs, llrs + count);
    if (d_recent.size() < marker_symbols)
        return;
    const size_t places = d_recent.size() - marker_symbols + d_plain_bits;
    std::vector<float> inverted = d_recent;
    for (size_t i = d_plain_bits - 1; i < inverted.size(); i += d_plain_bits)
        inverted[i] = -inverted[i];
    if (const size_t place = find_in(d_recent, places); place < places && d_markers++ == 0) {
        const float* const start = &d_recent[place];
        const bool is_short =
            d_plain_bits == 1
                ? is_short_marker(channel_llrs{start})
                : read_turned_marker({reinterpret_cast<const sample*>(start), nullptr}).is_short;
        d_first_block_end =
            d_symbols - d_recent.size() + place + (is_short ? short_marker_symbols : d_ur_symbols);
    }
    d_inverted_markers += find_in(inverted, places) < places ? 1 : 0;
    d_recent.erase(d_recent.begin(), d_recent.begin() + places);
}

std::string link_diagnosis::advice(bool ended)
{
    const bool inverted = d_inverted_markers > d_markers;
    if (d_over || d_symbols == 0 || !(ended || inverted || d_markers > 3 || d_symbols > d_patience))
        return {};
    dismiss();
    if (d_plain_bits > 1 && inverted)
        return "the symbols are mirrored: I and Q are swapped, or one has the wrong sign. Put a "
               "Complex Conjugate before the deframer";
    if (d_plain_bits > 1 && d_markers == 0)
        return join_text("no chain starts in ", d_symbols / d_plain_bits,
                         " symbols; check that they come from a QAM Framer, one sample each, and "
                         "that no frequency offset is left on them");
    if (inverted)
        return "the soft bits have the wrong sign: they must be positive for 1. Multiply them by "
               "-1, or check the demodulator's phase";
    if (d_markers == 0)
        return join_text("no chain starts in ", d_symbols,
                         " soft bits; check that they come from a Bootstrap Framer, one per symbol "
                         "and centred on 0, and that there is a signal");
    if (d_symbols < d_first_block_end)
        return join_text("the input ended within its first block; check that it is whole, and that "
                         "the sender has this format (",
                         d_format, ")");
    return join_text("chains arrive, but no block decodes; check that the sender has this format (",
                     d_format, "), ", d_plain_bits > 1 ? "that no frequency offset is left, " : "",
                     "and that the channel is good enough for it");
}

} // namespace gr::shaping
